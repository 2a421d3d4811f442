package dev.warren.internal.broker.events;

import static org.assertj.core.api.Assertions.assertThat;

import dev.warren.internal.broker.messaging.MessageFormat;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EventTest {
  @ParameterizedTest
  @CsvSource({
    "amqp://u:hunter2@east/v, amqp://****@east/v",
    "amqp://u:hun@ter2@east, amqp://****@east",
    "amqp://u:hun?ter2@east, amqp://****",
    "amqps://east?password=hunter2, amqps://east?****",
    "amqp://east:5672/v, amqp://east:5672/v",
    "ann@example.com, ann@example.com"
  })
  void urisLoseTheirCredentials(String given, String shown) {
    assertThat(Secrets.masked(new FieldValue.Array(List.of(FieldValue.of(given)))))
        .isEqualTo(new FieldValue.Array(List.of(FieldValue.of(shown))));
  }

  @Test
  void aHeaderThatWouldBurstAFrameIsNamedInstead() {
    FieldTable properties =
        new Event("k")
            .put("name", "q")
            .put("value", "x".repeat(Event.HEADER_BYTES_MAX))
            .properties(1500);
    assertThat(MessageFormat.headersIn(properties).toMap())
        .isEqualTo(
            Map.of(
                "name",
                FieldValue.of("q"),
                "timestamp_in_ms",
                FieldValue.of(1500),
                "omitted_headers",
                new FieldValue.Array(List.of(FieldValue.of("value")))));
  }

  @Test
  void addressesArePrintedAsTuples() {
    assertThat(ErlangText.address("10.0.0.1")).isEqualTo("{10,0,0,1}");
    assertThat(ErlangText.address("fe80:0:0:0:0:0:0:1%eth0")).isEqualTo("{65152,0,0,0,0,0,0,1}");
  }
}
