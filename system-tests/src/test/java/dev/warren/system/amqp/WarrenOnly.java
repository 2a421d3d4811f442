package dev.warren.system.amqp;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.condition.DisabledIfSystemProperty;

/** Marks a test that is skipped when {@code -Damqp.uri} names another broker. */
@Target(ElementType.METHOD)
@Retention(RetentionPolicy.RUNTIME)
@Tag("warren-only")
@DisabledIfSystemProperty(named = "amqp.uri", matches = ".+")
@interface WarrenOnly {
  /** What RabbitMQ does instead. */
  String value();
}
