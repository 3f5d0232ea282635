/** The session protocol, shared by server and client. It does no I/O of its own and reads no clock. Not API. */
@NullMarked
package dev.statewire.session.internal;

import org.jspecify.annotations.NullMarked;
