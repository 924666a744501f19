package dev.starlane.local.apiserver;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Splitter;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What the path and query of a request to the API server name. */
record ApiRequest(Address address, String subresource, Map<String, String> query) {
  static ApiRequest parse(String target) {
    List<String> halves = Splitter.on('?').limit(2).splitToList(target);
    Map<String, String> query = new HashMap<>();
    for (String pair : Splitter.on('&').omitEmptyStrings().split(part(halves, 1))) {
      List<String> sides = Splitter.on('=').limit(2).splitToList(pair);
      query.put(sides.get(0), URLDecoder.decode(part(sides, 1), UTF_8));
    }
    List<String> path = Splitter.on('/').omitEmptyStrings().splitToList(halves.get(0));
    boolean grouped = part(path, 0).equals("apis");
    int at = grouped ? 3 : 2;
    if (path.size() <= at || !(grouped || path.get(0).equals("api"))) {
      throw new ApiRefusal(404, "NotFound", "the embedded cluster does not serve " + halves.get(0));
    }
    String namespace = "";
    if (path.get(at).equals(Address.NAMESPACES) && path.size() > at + 2) {
      namespace = path.get(at + 1);
      at += 2;
    }
    String resource = grouped ? path.get(at) + "." + path.get(1) : path.get(at);
    return new ApiRequest(
        new Address(resource, namespace, part(path, at + 1)), part(path, at + 2), query);
  }

  String text(String parameter) {
    return query.getOrDefault(parameter, "");
  }

  long number(String parameter, long whenAbsent) {
    return text(parameter).isEmpty() ? whenAbsent : Long.parseLong(text(parameter));
  }

  Selector selector() {
    return Selector.parse(address, text("labelSelector"), text("fieldSelector"));
  }

  private static String part(List<String> parts, int index) {
    return index < parts.size() ? parts.get(index) : "";
  }
}
