package dev.warren.internal.admin.console;

import dev.warren.internal.admin.http.ApiRequest;
import dev.warren.internal.admin.http.Json;
import dev.warren.internal.admin.http.JsonBody;
import dev.warren.internal.admin.http.Reply;
import dev.warren.internal.routing.filter.FilterType;
import dev.warren.internal.routing.support.MatchedBindings;
import dev.warren.model.Binding;
import dev.warren.model.Destination;
import dev.warren.model.Exchange;
import dev.warren.model.FieldTable;
import dev.warren.model.FieldValue;
import dev.warren.model.Message;
import dev.warren.model.WarrenException;
import dev.warren.routing.BindingIndex;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Compiles a filter or its actions as binding would, and tries it on a message if one is given. */
final class FilterCheck {
  /** LIKE costs the pattern's length times the text's, and this runs at each pause in typing. */
  private static final int TRIED_FILTER_CHARS_MAX = 2000;

  private static final Pattern POSITION = Pattern.compile("invalid \\w+ at position (\\d+)");
  private static final Exchange SOURCE =
      new Exchange("/", "draft", FilterType.NAME, false, false, false, FieldTable.EMPTY);

  private FilterCheck() {}

  static CompletableFuture<Reply> answer(ApiRequest request) {
    JsonBody given = request.json();
    String filter = given.text("filter", "TRUE");
    FieldTable arguments =
        FieldTable.EMPTY
            .with("routingkey", FieldValue.of(filter))
            .with("actions", FieldValue.of(given.text("actions", "")));
    var binding = new Binding("/", SOURCE.name(), Destination.queue("draft"), "", arguments);
    BindingIndex index = new FilterType().newIndex(SOURCE);
    try {
      index.add(binding);
    } catch (WarrenException refusal) {
      return Reply.json(invalid(String.valueOf(refusal.getMessage()))).now();
    }
    var answer = Json.object("valid", true);
    if (given.has("message") && filter.length() > TRIED_FILTER_CHARS_MAX) {
      answer.put(
          "reason", "Valid, and not tried: it has over " + TRIED_FILTER_CHARS_MAX + " characters");
    } else if (given.has("message")) {
      Message message = Playground.message(given.object("message"));
      List<String> keys = List.of(message.routingKey());
      var matches = new MatchedBindings();
      index.match(message, keys, matches);
      answer.put("matched", matches.contains(binding));
      answer.put("reason", index.explain(binding, message, keys, matches.contains(binding)));
    }
    return Reply.json(answer).now();
  }

  private static Object invalid(String reason) {
    Matcher found = POSITION.matcher(reason);
    Integer position = found.lookingAt() ? Integer.valueOf(found.group(1)) : null;
    return Json.object("valid", false, "reason", reason, "position", position);
  }
}
