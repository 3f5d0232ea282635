package com.example;

import java.util.Map;

/** Data that must come back as it went in. */
interface Topic {
    /** Changes every fact, and builds on what is there, so that the last round still shows the release's data. */
    void grow(int round);

    /** Its facts by name, read with no help from a serialiser. */
    Map<String, String> describe();
}
