# Writes the requester's name beside each new command. A write that gives none keeps the stamps
# that there are, so applying the same thing again changes nothing.
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicy
metadata:
  name: starlane-stamps
  labels:
    app.kubernetes.io/name: starlane
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - apiGroups: [starlane.dev]
        apiVersions: ["*"]
        resources: [releases, phases, deployments]
        operations: [CREATE, UPDATE]
  matchConditions:
    # A cluster's admin has the verb too, and is still named like anyone else.
    - name: not-the-operator
      expression: >-
        !request.userInfo.username.matches('^system:serviceaccount:[^:]+:starlane-operator$') ||
        !authorizer.group('starlane.dev').resource('releases')
        .namespace(request.namespace).check('operate').allowed()
  reinvocationPolicy: IfNeeded
  variables:
    - name: after
      expression: "object == null ? {} : object.metadata.?annotations.orValue({})"
    - name: before
      expression: "oldObject == null ? {} : oldObject.metadata.?annotations.orValue({})"
    - name: commands
      expression: "['approve', 'reject', 'abort', 'retry', 'set', 'force', 'recall', 'skip', 'expedite']"
    - name: present
      expression: variables.commands.filter(c, ('starlane.dev/' + c) in variables.after)
    - name: kept
      expression: >-
        variables.present.filter(c,
        variables.after[?('starlane.dev/' + c)] == variables.before[?('starlane.dev/' + c)])
    - name: given
      expression: >-
        variables.present.filter(c, !(c in variables.kept)) +
        (request.resource.resource == 'deployments' && oldObject != null &&
        object.spec.?release != oldObject.spec.?release ? ['rollback'] : [])
    - name: sharedBefore
      expression: variables.before[?'starlane.dev/requested-by'].orValue('')
    # The next three are lists of [annotation, name].
    - name: fresh
      expression: >-
        (variables.given.map(c, 'requested-by.starlane.dev/' + c) +
        (size(variables.given) > 0 ? ['starlane.dev/requested-by'] : []))
        .map(k, [k, string(request.userInfo.username)])
    # A command that has only the shared stamp gets its own before that one changes.
    - name: earlier
      expression: >-
        variables.kept
        .filter(c, size(variables.given) > 0 || ('requested-by.starlane.dev/' + c) in variables.before)
        .map(c, 'requested-by.starlane.dev/' + c)
        .map(k, [k, string(variables.before[?k].orValue(variables.sharedBefore))])
    - name: untouched
      expression: >-
        ['starlane.dev/requested-by', 'requested-by.starlane.dev/rollback']
        .filter(k, k in variables.before && k in variables.after)
        .map(k, [k, string(variables.before[k])])
  mutations:
    - patchType: JSONPatch
      jsonPatch:
        expression: >-
          (!has(object.metadata.annotations) && size(variables.given) > 0 ?
          [JSONPatch{op: 'add', path: '/metadata/annotations', value: {}}] : []) +
          variables.after
          .filter(k, k == 'starlane.dev/requested-by' || k.startsWith('requested-by.starlane.dev/'))
          .map(k, JSONPatch{op: 'remove', path: '/metadata/annotations/' + jsonpatch.escapeKey(k)}) +
          (variables.untouched + variables.earlier + variables.fresh)
          .map(stamp, JSONPatch{
          op: 'add', path: '/metadata/annotations/' + jsonpatch.escapeKey(stamp[0]), value: stamp[1]})
---
apiVersion: admissionregistration.k8s.io/v1
kind: MutatingAdmissionPolicyBinding
metadata:
  name: starlane-stamps
  labels:
    app.kubernetes.io/name: starlane
spec:
  policyName: starlane-stamps
