package dev.statewire.server;
