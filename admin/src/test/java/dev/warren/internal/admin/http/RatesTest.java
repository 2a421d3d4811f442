package dev.warren.internal.admin.http;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class RatesTest {
  private final AtomicLong millis = new AtomicLong();
  private final Rates rates = new Rates(() -> TimeUnit.MILLISECONDS.toNanos(millis.get()));

  private Object rateAt(long time, long value, boolean level) {
    millis.set(time);
    return Columns.valueAt(rates.of("q", level, List.of("n"), value), "n_details.rate");
  }

  @Test
  void aRateSpansAtLeastASecondAndIgnoresARestart() {
    assertThat(rateAt(0, 100, false)).isEqualTo(0.0);
    assertThat(rateAt(2000, 105, false)).isEqualTo(2.5);
    assertThat(rateAt(2001, 900, false)).isEqualTo(2.5);
    assertThat(rateAt(4000, 5, false)).isEqualTo(0.0);
  }

  @Test
  void aLevelMayFall() {
    assertThat(rateAt(0, 100, true)).isEqualTo(0.0);
    assertThat(rateAt(1000, 90, true)).isEqualTo(-10.0);
  }
}
