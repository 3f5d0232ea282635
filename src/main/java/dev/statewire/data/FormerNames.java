package dev.statewire.data;

import java.lang.annotation.Documented;
import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** What a class, a field or an enum constant used to be called. What was stored under such a name is read as this. */
@Documented
@Retention(RetentionPolicy.RUNTIME)
@Target({ElementType.TYPE, ElementType.FIELD, ElementType.PARAMETER})
public @interface FormerNames {
    /** For a class, its simple name or its full one: {@code "Wallet"} or {@code "com.example.Game.Wallet"}. */
    String[] value();
}
