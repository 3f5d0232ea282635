package dev.statewire.update;

import com.fasterxml.jackson.databind.ObjectMapper;
import dev.statewire.internal.Internal;
import jakarta.ws.rs.Produces;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.MultivaluedMap;
import jakarta.ws.rs.ext.Provider;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import org.jboss.resteasy.reactive.server.spi.ResteasyReactiveResourceInfo;
import org.jboss.resteasy.reactive.server.spi.ServerMessageBodyWriter;
import org.jboss.resteasy.reactive.server.spi.ServerRequestContext;
import org.jspecify.annotations.Nullable;

/** Encodes each {@link Info} once, since it is read far more often than it changes. */
@Provider
@Produces(MediaType.APPLICATION_JSON)
@Internal
public class InfoWriter implements ServerMessageBodyWriter<Info> {
    private record Encoded(Info info, byte[] json) {}

    private final ObjectMapper mapper;
    private volatile @Nullable Encoded last;

    InfoWriter(ObjectMapper mapper) {
        this.mapper = mapper;
    }

    private byte[] json(Info info) throws IOException {
        Encoded known = last;
        if (known == null || !known.info().equals(info)) {
            known = new Encoded(info, mapper.writeValueAsBytes(info));
            last = known;
        }
        return known.json();
    }

    @Override
    public boolean isWriteable(Class<?> type, Type generic, ResteasyReactiveResourceInfo target, MediaType media) {
        return type == Info.class;
    }

    @Override
    public boolean isWriteable(Class<?> type, Type generic, Annotation[] annotations, MediaType media) {
        return type == Info.class;
    }

    @Override
    public void writeResponse(Info info, Type generic, ServerRequestContext context) throws IOException {
        context.serverResponse().end(json(info));
    }

    @Override
    public void writeTo(
            Info info,
            Class<?> type,
            Type generic,
            Annotation[] annotations,
            MediaType media,
            MultivaluedMap<String, Object> headers,
            OutputStream out)
            throws IOException {
        out.write(json(info));
    }
}
