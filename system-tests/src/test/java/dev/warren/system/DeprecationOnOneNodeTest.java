package dev.warren.system;

class DeprecationOnOneNodeTest extends DeprecationConformance {
  @Override
  int size() {
    return 1;
  }
}
