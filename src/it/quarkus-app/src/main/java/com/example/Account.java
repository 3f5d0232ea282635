package com.example;

import io.quarkus.security.Authenticated;
import io.quarkus.security.identity.SecurityIdentity;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.Path;

/** A route of the application's own, behind the provider that also admits to its rooms. */
@Path("/account")
public class Account {
    private final SecurityIdentity caller;

    Account(SecurityIdentity caller) {
        this.caller = caller;
    }

    @GET
    @Authenticated
    public String name() {
        return caller.getPrincipal().getName();
    }
}
