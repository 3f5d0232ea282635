package dev.statewire.server.console;

import io.vertx.ext.web.Router;
import io.vertx.ext.web.handler.StaticHandler;
import jakarta.enterprise.event.Observes;
import jakarta.inject.Singleton;

/** Serves uPlot from its jar, at a path that names no version. */
@Singleton
final class UplotFiles {
    void install(@Observes Router router) {
        router.get("/console/uplot/*").handler(StaticHandler.create("META-INF/resources/webjars/uplot/1.6.30/dist"));
    }
}
