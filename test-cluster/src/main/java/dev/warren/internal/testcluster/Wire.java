package dev.warren.internal.testcluster;

import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** The way from one node to another, in that direction only. Thread-safe. */
public final class Wire {
  private boolean cut;
  private Duration delay = Duration.ZERO;

  public synchronized void cut() {
    cut = true;
  }

  public synchronized void delay(Duration each) {
    delay = each;
  }

  public synchronized void heal() {
    cut = false;
    delay = Duration.ZERO;
    notifyAll();
  }

  /** Holds bytes back as a network would: silently, and with TCP to deliver them once it heals. */
  void pass() throws InterruptedException {
    Duration wait;
    synchronized (this) {
      while (cut) {
        wait();
      }
      wait = delay;
    }
    TimeUnit.NANOSECONDS.sleep(wait.toNanos());
  }
}
