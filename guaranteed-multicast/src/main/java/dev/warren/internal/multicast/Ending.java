package dev.warren.internal.multicast;

/** Why a membership ended. To come back, join with a new id. */
public enum Ending {
  /** It asked to, and all its broadcasts were confirmed. */
  LEFT,
  /** It found itself dead in the view, or absent from it. */
  FENCED,
  /** The group was deleted. */
  FORGOTTEN,
  /** It could not join, because the group has {@link View#MEMBERS_MAX} members. */
  GROUP_FULL,
  /**
   * It could not keep the promises, and had itself marked dead: it lacked acknowledged messages, or
   * more than {@link Limits#heldBytes} waited for a view.
   */
  OUT_OF_STEP
}
