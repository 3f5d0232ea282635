package dev.statewire.settings;

import org.jspecify.annotations.Nullable;

/** A setting, or what it points to, stops the start. The message is one line that begins with the setting's name. */
public final class SettingException extends RuntimeException {
    public SettingException(String setting, String problem) {
        this(setting, problem, null);
    }

    public SettingException(String setting, String problem, @Nullable Throwable cause) {
        super(setting + ": " + problem, cause);
    }
}
