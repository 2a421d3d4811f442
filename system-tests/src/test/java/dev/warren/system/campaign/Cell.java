package dev.warren.system.campaign;

/**
 * The sequential model of one piece of metadata: a global parameter, a flag, or an exchange with
 * its one binding.
 *
 * @param value the parameter's value, the flag's state or the exchange's type
 */
record Cell(String value, boolean bound) {
  static final String ABSENT = "absent";
  static final String BOUND = "bound";
  static final Cell EMPTY = new Cell(ABSENT, false);

  static final String CREATED = "created";
  static final String UPDATED = "updated";
  static final String UNCHANGED = "unchanged";
  static final String DELETED = "deleted";
  static final String CONFLICT = "conflict";
  static final String NOT_FOUND = "not found";

  /** One of the first four. AMQP does not say which. */
  static final String DONE = "done";

  /** It has not taken effect, and never will. */
  static final String FAILED = "failed";

  /** It may take effect, at any time from now on. */
  static final String UNKNOWN = "unknown";

  enum Action {
    SET,
    DECLARE,
    DELETE,
    BIND,
    UNBIND,
    READ,
    READ_BINDING;

    boolean writes() {
      return this != READ && this != READ_BINDING;
    }
  }

  record Step(Cell next, String answer) {
    boolean explains(String observed) {
      return observed.equals(answer)
          || observed.equals(UNKNOWN)
          || (observed.equals(DONE) && !answer.equals(CONFLICT) && !answer.equals(NOT_FOUND));
    }
  }

  Step apply(Action action, String argument) {
    boolean absent = value.equals(ABSENT);
    boolean same = value.equals(argument);
    return switch (action) {
      case SET ->
          new Step(new Cell(argument, false), absent ? CREATED : same ? UNCHANGED : UPDATED);
      case DECLARE ->
          absent
              ? new Step(new Cell(argument, false), CREATED)
              : new Step(this, same ? UNCHANGED : CONFLICT);
      case DELETE -> new Step(EMPTY, absent ? UNCHANGED : DELETED);
      case BIND ->
          absent
              ? new Step(this, NOT_FOUND)
              : new Step(new Cell(value, true), bound ? UNCHANGED : CREATED);
      case UNBIND -> new Step(new Cell(value, false), bound ? DELETED : UNCHANGED);
      case READ -> new Step(this, value);
      case READ_BINDING -> new Step(this, bound ? BOUND : ABSENT);
    };
  }
}
