package dev.starlane.lang.syntax;

import dev.starlane.lang.source.Position;
import dev.starlane.lang.source.ScriptException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Parses one list of parameters or arguments, through its closing token, and checks its order. */
final class SignatureParser {
  private final Tokens tokens;
  private final ExpressionParser expressions;
  private final Set<String> names = new HashSet<>();
  private boolean starred;

  SignatureParser(Tokens tokens, ExpressionParser expressions) {
    this.tokens = tokens;
    this.expressions = expressions;
  }

  List<Parameter> defParameters() throws ScriptException {
    return parameters(")", true);
  }

  List<Parameter> lambdaParameters() throws ScriptException {
    return parameters(":", false);
  }

  private List<Parameter> parameters(String closing, boolean typed) throws ScriptException {
    List<Parameter> parameters = new ArrayList<>();
    while (!tokens.accept(closing)) {
      Parameter parameter = parameter(typed);
      if (!parameters.isEmpty()) {
        checkOrder(parameters.get(parameters.size() - 1), parameter);
      }
      if (!names.add(parameter.name())) {
        throw new ScriptException(
            parameter.position(), "duplicate parameter \"" + parameter.name() + "\"");
      }
      parameters.add(parameter);
      tokens.separator(closing);
    }
    return List.copyOf(parameters);
  }

  private Parameter parameter(boolean typed) throws ScriptException {
    Position start = tokens.position();
    Parameter.Kind kind = starred ? Parameter.Kind.KEYWORD_ONLY : Parameter.Kind.ORDINARY;
    if (tokens.accept("**")) {
      kind = Parameter.Kind.KWARGS;
    } else if (tokens.accept("*")) {
      if (starred) {
        throw new ScriptException(start, "a function can have only one * parameter");
      }
      starred = true;
      if (!tokens.at(Token.Kind.NAME)) {
        if (!tokens.accept(",") || !tokens.at(Token.Kind.NAME)) {
          throw new ScriptException(start, "a bare * must be followed by a keyword-only parameter");
        }
        return parameter(typed);
      }
      kind = Parameter.Kind.VARARGS;
    }
    Expression.Name name = tokens.name();
    Expression type = typed && tokens.accept(":") ? expressions.expression() : null;
    Expression defaultValue = tokens.accept("=") ? expressions.expression() : null;
    Parameter parameter = new Parameter(start, kind, name, type, defaultValue);
    if (parameter.hasDefault() && !parameter.isNamed()) {
      throw new ScriptException(start, "a * or ** parameter cannot have a default");
    }
    return parameter;
  }

  private static void checkOrder(Parameter previous, Parameter parameter) throws ScriptException {
    if (previous.kind() == Parameter.Kind.KWARGS) {
      throw new ScriptException(
          parameter.position(), "no parameter may follow **" + previous.name());
    }
    if (parameter.kind() == Parameter.Kind.ORDINARY
        && previous.hasDefault()
        && !parameter.hasDefault()) {
      throw new ScriptException(
          parameter.position(),
          "required parameter \"" + parameter.name() + "\" may not follow an optional one");
    }
  }

  List<Argument> arguments() throws ScriptException {
    List<Argument> arguments = new ArrayList<>();
    Argument.Kind previous = Argument.Kind.POSITIONAL;
    while (!tokens.accept(")")) {
      Argument argument = argument();
      Argument.Kind kind = argument.kind();
      boolean single = kind == Argument.Kind.STAR || kind == Argument.Kind.STAR_STAR;
      if (kind.compareTo(previous) < 0 || (single && kind == previous)) {
        throw new ScriptException(
            argument.position(), describe(kind) + " may not follow " + describe(previous));
      }
      previous = kind;
      arguments.add(argument);
      tokens.separator(")");
    }
    return List.copyOf(arguments);
  }

  private Argument argument() throws ScriptException {
    Position start = tokens.position();
    if (tokens.accept("*")) {
      return new Argument(start, Argument.Kind.STAR, null, expressions.expression());
    }
    if (tokens.accept("**")) {
      return new Argument(start, Argument.Kind.STAR_STAR, null, expressions.expression());
    }
    if (!tokens.at(Token.Kind.NAME) || !tokens.followedBy("=")) {
      return new Argument(start, Argument.Kind.POSITIONAL, null, expressions.expression());
    }
    String name = tokens.next().text();
    if (!names.add(name)) {
      throw new ScriptException(start, "duplicate keyword argument \"" + name + "\"");
    }
    tokens.expect("=");
    return new Argument(start, Argument.Kind.KEYWORD, name, expressions.expression());
  }

  private static String describe(Argument.Kind kind) {
    return switch (kind) {
      case POSITIONAL -> "a positional argument";
      case KEYWORD -> "a keyword argument";
      case STAR -> "*args";
      case STAR_STAR -> "**kwargs";
    };
  }
}
