/**
 * Stores the application's own objects, as they are and with what they share. Not API.
 *
 * <p>Kryo writes the bytes, keeps objects' identity and encodes the JDK's values. Its own serializers for classes,
 * records and collections are not used: they cannot read past a class that has gone, go by position in records and
 * enums, and give null for a cycle through a record. So objects go in as {@link dev.statewire.graph.Node}s, which can be
 * read with no class at all, and a {@link dev.statewire.graph.Binder} makes objects of them once the code asks.
 *
 * <p>A graph names classes, so nothing that a client has sent may ever be read as one.
 */
@Internal
@NullMarked
package dev.statewire.graph;

import dev.statewire.internal.Internal;
import org.jspecify.annotations.NullMarked;
