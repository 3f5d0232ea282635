/** What users put on the classes that a room stores, so that its data outlives changes to them. */
@NullMarked
package dev.statewire.data;

import org.jspecify.annotations.NullMarked;
