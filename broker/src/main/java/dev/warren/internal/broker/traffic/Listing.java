package dev.warren.internal.broker.traffic;

import dev.warren.internal.broker.Page;
import dev.warren.model.FieldTable;
import java.util.List;

/**
 * A page of what the nodes say of themselves. Each item has its facts under their columns' names.
 *
 * @param silentNodes the members that did not answer
 */
public record Listing(Page<FieldTable> page, List<String> silentNodes) {}
