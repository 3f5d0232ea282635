/** Links over WebSocket, on Netty. */
@NullMarked
package dev.statewire.transport.websocket;

import org.jspecify.annotations.NullMarked;
