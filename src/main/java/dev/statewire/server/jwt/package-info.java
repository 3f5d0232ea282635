/** Admits the bearers of JWTs. SmallRye checks each token; this finds its key, and keeps the keys up to date. */
@Internal
@NullMarked
package dev.statewire.server.jwt;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
