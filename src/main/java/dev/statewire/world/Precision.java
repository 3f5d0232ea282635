package dev.statewire.world;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/**
 * Sends a float or double field of a component as the nearest multiple of this step. The server keeps it exact. A
 * replicated world refuses NaN, the infinities, and a value of more than 2^51 steps.
 */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.RECORD_COMPONENT)
public @interface Precision {
    /** The step, in the field's own unit, such as 0.01. It must be above 0. */
    double value();
}
