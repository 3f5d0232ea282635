/**
 * A user's program, for UpgradeSuite. It is compiled once, against the release, and so can use only the release's API.
 */
package com.example;
