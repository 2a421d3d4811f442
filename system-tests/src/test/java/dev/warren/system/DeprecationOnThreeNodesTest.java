package dev.warren.system;

class DeprecationOnThreeNodesTest extends DeprecationConformance {
  @Override
  int size() {
    return 3;
  }
}
