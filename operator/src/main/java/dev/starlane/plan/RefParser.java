package dev.starlane.plan;

import dev.starlane.plan.Ref.Kind;
import dev.starlane.plan.Ref.Owner;
import dev.starlane.plan.Ref.Version;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one {@link Ref}. */
final class RefParser {
  private static final Pattern NUMBER = Pattern.compile("r?([0-9]+)");
  private static final Pattern TAG = Pattern.compile("[A-Za-z0-9._-]+");

  private final String text;

  RefParser(String text) {
    this.text = text;
  }

  static boolean isTag(String text) {
    return TAG.matcher(text).matches() && !NUMBER.matcher(text).matches();
  }

  Ref parse() {
    int hash = text.indexOf('#');
    List<String> path = segments(hash < 0 ? text : text.substring(0, hash));
    List<String> fragment = hash < 0 ? List.of() : segments(text.substring(hash + 1));

    int at = 0;
    while (at < path.size() && !path.get(at).startsWith("@")) {
      at++;
    }
    Owner owner = new Owner.ThisPackage();
    Version version = new Version.ThisRelease();
    List<String> rest = path.get(0).equals(".") ? path.subList(1, path.size()) : path;
    if (at < path.size()) {
      owner = owner(path.subList(0, at));
      version = version(path.get(at).substring(1));
      rest = path.subList(at + 1, path.size());
    }
    if (rest.size() < 2) {
      throw error("it needs a kind and a name, as in \"./call/build#output/tag\"");
    }
    Kind kind = kind(rest.get(0));
    if (kind != Kind.CUSTOM && rest.size() > (kind == Kind.CALL ? 3 : 2)) {
      throw error("a name cannot contain \"/\"");
    }
    for (String name : rest) {
      if (name.isEmpty() || name.contains("@")) {
        throw error("a name cannot be empty or contain \"@\"");
      }
    }
    if (owner instanceof Owner.Shared) {
      if (kind == Kind.CALL || kind == Kind.DEPLOY) {
        throw error("it names no package; begin it with \"./\" for this one");
      }
      if (!(version instanceof Version.Latest)) {
        throw error("only a package has releases; begin it with \"./\" for this one");
      }
    } else if (kind == Kind.ENVIRONMENT) {
      throw error("an environment belongs to no package; write \"@/environment/NAME\"");
    }
    String phase = kind == Kind.CALL && rest.size() == 3 ? rest.get(1) : null;
    String name = String.join("/", rest.subList(phase == null ? 1 : 2, rest.size()));
    return new Ref(owner, version, kind, phase, name, keys(kind, fragment));
  }

  /** One slash at the end is dropped. */
  private static List<String> segments(String part) {
    String trimmed = part.endsWith("/") ? part.substring(0, part.length() - 1) : part;
    return List.of(trimmed.split("/", -1));
  }

  private Owner owner(List<String> path) {
    if (path.isEmpty()) {
      return new Owner.Shared();
    }
    if (path.equals(List.of("."))) {
      return new Owner.ThisPackage();
    }
    if (path.size() == 1 && !path.get(0).isEmpty()) {
      return new Owner.Named(path.get(0));
    }
    boolean fromRoot = path.size() > 1 && path.get(0).isEmpty() && path.get(1).isEmpty();
    int start = fromRoot ? 2 : path.indexOf("-") + 1;
    List<String> entry = path.subList(start, path.size());
    if (start == 0 || entry.isEmpty() || entry.contains("") || entry.contains("..")) {
      throw error(
          "a package is \".\", a Release's name, or an entry file's path from the source root"
              + " like \"//backend/release.ocu.star\"");
    }
    return new Owner.AtPath(String.join("/", entry));
  }

  private Version version(String name) {
    if (name.isEmpty()) {
      return new Version.Latest();
    }
    Matcher number = NUMBER.matcher(name);
    if (number.matches()) {
      if (number.group(1).length() > 9) {
        throw error("the release number is too large");
      }
      return new Version.Numbered(Integer.parseInt(number.group(1)));
    }
    if (!isTag(name)) {
      throw error("\"@\" is followed by a release's number, a tag, or nothing for the latest");
    }
    return new Version.Tagged(name);
  }

  private Kind kind(String name) {
    return switch (name) {
      case "call", "task" -> Kind.CALL;
      case "deploy" -> Kind.DEPLOY;
      case "custom" -> Kind.CUSTOM;
      case "environment" -> Kind.ENVIRONMENT;
      default ->
          throw error(
              "\"%s\" is not call, deploy, custom or environment. Another package is written \"NAME/@/...\""
                  .formatted(name));
    };
  }

  private List<String> keys(Kind kind, List<String> fragment) {
    if (fragment.contains("")) {
      throw error("a key after \"#\" is empty");
    }
    if (fragment.isEmpty() || kind == Kind.CUSTOM || kind == Kind.ENVIRONMENT) {
      return fragment;
    }
    if (!fragment.get(0).equals("output")) {
      throw error("\"#\" is followed by \"output/KEY\"");
    }
    return fragment.subList(1, fragment.size());
  }

  private IllegalArgumentException error(String cause) {
    return new IllegalArgumentException("\"%s\" is not a ref: %s".formatted(text, cause));
  }
}
