package dev.statewire.server.http;

import io.vertx.ext.web.Router;

/** A route that a client needs in order to join a room. Dev mode keeps these up while the sources do not compile. */
public interface ClientRoute {
    void install(Router router);
}
