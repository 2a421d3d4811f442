package dev.warren.internal.admin.http;

import java.util.Locale;

/** Keeps other sites' pages from using credentials that a browser has cached. */
final class CrossSite {
  private CrossSite() {}

  static void refuse(Incoming request) {
    if (!request.method().equals("GET") && !isOwn(request)) {
      throw new HttpRefusal(403, "forbidden", "a request from another site cannot change anything");
    }
  }

  private static boolean isOwn(Incoming request) {
    String site = request.header("sec-fetch-site").orElse(null);
    String origin = request.header("origin").orElse(null);
    if (site != null) {
      return site.equals("same-origin") || site.equals("none");
    } else if (origin != null) {
      String host = request.header("host").orElse("");
      return origin.equalsIgnoreCase("http://" + host)
          || origin.equalsIgnoreCase("https://" + host);
    }
    // An old browser sends neither. All that it sends unasked is a POST of another type than JSON.
    return !request.method().equals("POST")
        || !request.header("user-agent").orElse("").startsWith("Mozilla/")
        || request
            .header("content-type")
            .orElse("")
            .toLowerCase(Locale.ROOT)
            .startsWith(Reply.JSON);
  }
}
