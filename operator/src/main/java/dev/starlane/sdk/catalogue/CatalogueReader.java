package dev.starlane.sdk.catalogue;

import com.google.common.collect.ImmutableMap;
import dev.starlane.lang.value.BuiltinModule;
import dev.starlane.sdk.builtin.Evaluation;
import dev.starlane.sdk.catalogue.Catalogue.Builtin;
import dev.starlane.sdk.catalogue.Catalogue.Field;
import dev.starlane.sdk.catalogue.Catalogue.Parameter;
import dev.starlane.sdk.catalogue.Catalogue.Passing;
import dev.starlane.sdk.catalogue.Catalogue.ValueType;
import dev.starlane.sdk.host.Availability;
import dev.starlane.sdk.host.AvailableIn;
import dev.starlane.sdk.value.Doc;
import dev.starlane.sdk.value.Fields;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.starlark.java.annot.Param;
import net.starlark.java.annot.ParamType;
import net.starlark.java.annot.StarlarkBuiltin;
import net.starlark.java.annot.StarlarkMethod;
import net.starlark.java.eval.BuiltinFunction;
import net.starlark.java.eval.NoneType;
import net.starlark.java.eval.Sequence;
import net.starlark.java.eval.Starlark;
import net.starlark.java.eval.StarlarkCallable;
import net.starlark.java.eval.StarlarkInt;
import org.jspecify.annotations.Nullable;

/** Reads the {@link Catalogue} from the annotations of whatever a package is given. */
final class CatalogueReader {
  private static final String ANY = "typing.Any";

  /** Types from here and below are described. Those of the language are only named. */
  private static final String SDK_PACKAGE = "dev.starlane.sdk.";

  private static final ImmutableMap<Class<?>, String> SCALARS =
      ImmutableMap.of(
          String.class,
          "str",
          boolean.class,
          "bool",
          Boolean.class,
          "bool",
          int.class,
          "int",
          StarlarkInt.class,
          "int",
          void.class,
          "None",
          NoneType.class,
          "None",
          Object.class,
          ANY);

  /** The SDK's own types, as signatures mention them. */
  private final List<Class<?>> mentioned = new ArrayList<>();

  private CatalogueReader() {}

  static Catalogue read() {
    CatalogueReader reader = new CatalogueReader();
    List<Builtin> functions = reader.functions();
    List<Field> globals = reader.components(Fields.Globals.class);
    List<Field> stepParameters = reader.components(Fields.Context.class);
    List<ValueType> types = new ArrayList<>();
    while (types.size() < reader.mentioned.size()) {
      types.add(reader.valueType(reader.mentioned.get(types.size())));
    }
    types.sort(Comparator.comparing(ValueType::name));
    return new Catalogue(functions, globals, stepParameters, List.copyOf(types));
  }

  private List<Builtin> functions() {
    IdentityHashMap<BuiltinFunction, List<String>> names = new IdentityHashMap<>();
    Evaluation.predeclaredNames()
        .forEach(
            (name, value) -> {
              if (value instanceof BuiltinModule module) {
                for (String member : module.getFieldNames()) {
                  if (module.getValue(member) instanceof BuiltinFunction function) {
                    names
                        .computeIfAbsent(function, key -> new ArrayList<>())
                        .add(name + "." + member);
                  }
                }
              } else if (value instanceof BuiltinFunction function) {
                names.computeIfAbsent(function, key -> new ArrayList<>()).add(name);
              }
            });
    List<Builtin> functions = new ArrayList<>();
    names.forEach(
        (function, spellings) -> {
          // Its own name is that in a module, or else the declared one.
          spellings.sort(
              Comparator.comparing((String name) -> !name.contains("."))
                  .thenComparing(name -> !name.equals(function.getName()))
                  .thenComparing(Comparator.naturalOrder()));
          Method method = method(function);
          functions.add(builtin(spellings, method, availability(method)));
        });
    functions.sort(Comparator.comparing(Builtin::name));
    return List.copyOf(functions);
  }

  /** The evaluator shows a function's annotation, but not the method whose types it takes. */
  private static Method method(BuiltinFunction function) {
    try {
      java.lang.reflect.Field receiver = BuiltinFunction.class.getDeclaredField("obj");
      receiver.setAccessible(true);
      return Starlark.getMethodAnnotations(receiver.get(function).getClass()).entrySet().stream()
          .filter(each -> each.getValue().name().equals(function.getName()))
          .findFirst()
          .orElseThrow()
          .getKey();
    } catch (ReflectiveOperationException e) {
      throw new LinkageError("cannot find the method of " + function.getName(), e);
    }
  }

  private static Availability availability(Method method) {
    return Stream.<AnnotatedElement>of(method, method.getDeclaringClass())
        .filter(element -> element.isAnnotationPresent(AvailableIn.class))
        .map(element -> element.getAnnotation(AvailableIn.class).value())
        .findFirst()
        .orElse(Availability.STEP);
  }

  private Builtin builtin(List<String> names, Method method, Availability availability) {
    StarlarkMethod declared = method.getAnnotation(StarlarkMethod.class);
    List<Parameter> parameters = new ArrayList<>();
    for (Param param : declared.parameters()) {
      parameters.add(parameter(param, method.getGenericParameterTypes()[parameters.size()]));
    }
    for (Passing rest : List.of(Passing.VARARGS, Passing.KWARGS)) {
      Param param =
          rest == Passing.VARARGS ? declared.extraPositionals() : declared.extraKeywords();
      if (!param.name().isEmpty()) {
        parameters.add(new Parameter(param.name(), rest, ANY, false, null, param.doc()));
      }
    }
    parameters.sort(Comparator.comparing(Parameter::passing));
    String result =
        type(method.getGenericReturnType()) + (declared.allowReturnNones() ? " | None" : "");
    return new Builtin(
        names.get(0),
        List.copyOf(names.subList(1, names.size())),
        List.copyOf(parameters),
        result,
        declared.doc(),
        availability);
  }

  private Parameter parameter(Param param, Type javaType) {
    List<Type> allowed =
        param.allowedTypes().length == 0
            ? List.of(javaType)
            : Stream.of(param.allowedTypes()).<Type>map(ParamType::type).toList();
    String type =
        allowed.stream()
            .map(each -> raw(each) == Sequence.class ? type(each) + " | tuple" : type(each))
            .collect(Collectors.joining(" | "));
    Passing passing = param.named() ? Passing.ORDINARY : Passing.POSITIONAL_ONLY;
    String fallback = param.defaultValue();
    return new Parameter(
        param.name(),
        param.positional() ? passing : Passing.KEYWORD_ONLY,
        type,
        fallback.isEmpty(),
        fallback.isEmpty() || fallback.equals("unbound") ? null : fallback,
        param.doc());
  }

  private ValueType valueType(Class<?> type) {
    List<Field> fields =
        new ArrayList<>(Fields.class.isAssignableFrom(type) ? components(type) : List.of());
    List<Builtin> methods = new ArrayList<>();
    Starlark.getMethodAnnotations(type)
        .forEach(
            (method, declared) -> {
              if (declared.structField()) {
                fields.add(
                    new Field(
                        declared.name(), type(method.getGenericReturnType()), declared.doc()));
              } else {
                methods.add(builtin(List.of(declared.name()), method, Availability.BOTH));
              }
            });
    StarlarkBuiltin declared = type.getAnnotation(StarlarkBuiltin.class);
    return new ValueType(
        declared.name(), declared.doc(), List.copyOf(fields), List.copyOf(methods));
  }

  private List<Field> components(Class<?> type) {
    List<Field> fields = new ArrayList<>();
    for (RecordComponent component : type.getRecordComponents()) {
      boolean optional = component.getAnnotatedType().isAnnotationPresent(Nullable.class);
      Doc doc = component.getAnnotation(Doc.class);
      fields.add(
          new Field(
              component.getName(),
              type(component.getGenericType()) + (optional ? " | None" : ""),
              doc == null ? "" : doc.value()));
    }
    return List.copyOf(fields);
  }

  private String type(Type type) {
    Class<?> raw = raw(type);
    if (Map.class.isAssignableFrom(raw) || List.class.isAssignableFrom(raw)) {
      List<String> arguments =
          type instanceof ParameterizedType generic
              ? Stream.of(generic.getActualTypeArguments()).map(this::type).toList()
              : List.of();
      return (Map.class.isAssignableFrom(raw) ? "dict" : "list")
          + (arguments.stream().allMatch(ANY::equals)
              ? ""
              : "[" + String.join(", ", arguments) + "]");
    }
    if (StarlarkCallable.class.isAssignableFrom(raw)) {
      return "typing.Callable";
    }
    StarlarkBuiltin own = raw.getAnnotation(StarlarkBuiltin.class);
    if (own == null || !raw.getName().startsWith(SDK_PACKAGE)) {
      return SCALARS.getOrDefault(raw, Starlark.classType(raw));
    }
    if (!mentioned.contains(raw)) {
      mentioned.add(raw);
    }
    return own.name();
  }

  private static Class<?> raw(Type type) {
    if (type instanceof ParameterizedType generic) {
      return raw(generic.getRawType());
    }
    return type instanceof Class<?> plain ? plain : Object.class;
  }
}
