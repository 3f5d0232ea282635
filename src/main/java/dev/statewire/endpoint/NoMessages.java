package dev.statewire.endpoint;

/** The message type of a direction in which nothing is sent. It has no values. */
public enum NoMessages {}
