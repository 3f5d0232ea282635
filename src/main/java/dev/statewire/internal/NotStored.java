package dev.statewire.internal;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** Marks a part of the running server, which a checkpoint leaves out when it finds one in a room's data. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.TYPE)
public @interface NotStored {
    String USUAL_ADVICE = "Make the field transient, and set it in setUp or onRestore";

    /** What the user should do, as a sentence with no full stop. */
    String value() default USUAL_ADVICE;
}
