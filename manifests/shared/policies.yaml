# Which verb each change takes. Whoever has the verb `operate` is exempt.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: starlane-verbs
  labels:
    app.kubernetes.io/name: starlane
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - apiGroups: [starlane.dev]
        apiVersions: ["*"]
        resources: [releases, phases, deployments, environments]
        operations: [CREATE, UPDATE, DELETE]
  matchConditions:
    - name: not-cleaning-up
      expression: >-
        !(request.userInfo.username in [
        'system:kube-controller-manager',
        'system:serviceaccount:kube-system:generic-garbage-collector',
        'system:serviceaccount:kube-system:namespace-controller'])
    - name: not-operating
      expression: >-
        !authorizer.group('starlane.dev').resource('releases')
        .namespace(request.namespace).check('operate').allowed()
  variables:
    - name: after
      expression: "object == null ? {} : object.metadata.?annotations.orValue({})"
    - name: before
      expression: "oldObject == null ? {} : oldObject.metadata.?annotations.orValue({})"
    - name: kind
      expression: request.resource.resource
    - name: mayApprove
      expression: authorizer.requestResource.check('approve').allowed()
    - name: mayUpdate
      expression: authorizer.requestResource.check('update').allowed()
    - name: isUpdate
      expression: request.operation == 'UPDATE'
    - name: written
      expression: variables.after.filter(k, variables.after[?k] != variables.before[?k])
    - name: changed
      expression: variables.written + variables.before.filter(k, !(k in variables.after))
    - name: changedLabels
      expression: >-
        (object.metadata.?labels.orValue({}).map(k, k) + oldObject.metadata.?labels.orValue({}).map(k, k))
        .filter(k, object.metadata.?labels[?k] != oldObject.metadata.?labels[?k])
    - name: sameOwners
      expression: object.metadata.?ownerReferences == oldObject.metadata.?ownerReferences
    - name: sameFinalizers
      expression: object.metadata.?finalizers == oldObject.metadata.?finalizers
    # The operator lets a force repeat recalled content only if the status that it finds says so too.
    - name: atRecalled
      expression: >-
        variables.kind == 'releases' && variables.isUpdate && oldObject.?status.?source.?recalled.orValue(0) > 0
    - name: onlyFreezes
      expression: >-
        variables.kind == 'environments' && variables.isUpdate && object.?spec.?frozen.orValue('') != '' &&
        variables.sameOwners && variables.sameFinalizers && size(variables.changed + variables.changedLabels) == 0 &&
        object.?spec.?name == oldObject.?spec.?name && object.?spec.?attributes == oldObject.?spec.?attributes &&
        object.?spec.?steps == oldObject.?spec.?steps && object.?spec.?deletionPolicy == oldObject.?spec.?deletionPolicy &&
        object.?spec.?requiredApprovals == oldObject.?spec.?requiredApprovals &&
        authorizer.group('starlane.dev').resource('releases').namespace(request.namespace).check('approve').allowed()
  validations:
    - expression: >-
        !variables.written.exists(k, k in ['starlane.dev/approve', 'starlane.dev/set']) ||
        variables.mayApprove
      message: >-
        starlane.dev/approve and starlane.dev/set open gates, which takes the verb approve
      reason: Forbidden
    - expression: >-
        !variables.written.exists(k, k in ['starlane.dev/recall', 'starlane.dev/skip', 'starlane.dev/expedite']) ||
        variables.mayApprove
      message: >-
        starlane.dev/recall, starlane.dev/skip and starlane.dev/expedite take the verb approve
      reason: Forbidden
    - expression: >-
        !variables.atRecalled || !('starlane.dev/force' in variables.written) || variables.mayApprove
      message: >-
        this revision was recalled, so forcing it takes the verb approve; release a fix as a new revision
      reason: Forbidden
    # Another number would make a command that has been obeyed look new.
    - expression: >-
        !('starlane.dev/acknowledged' in variables.written)
      message: >-
        only the operator writes starlane.dev/acknowledged; leave it out
      reason: Forbidden
    - expression: >-
        variables.kind != 'environments' || variables.mayApprove || variables.onlyFreezes
      message: >-
        an Environment holds the rules for deploys, so writing one takes the verb approve on environments.
        An approver may only freeze it
      reason: Forbidden
    # An owner that does not exist would have the garbage collector do the deleting.
    - expression: >-
        !(variables.kind in ['phases', 'deployments']) ||
        (request.operation == 'DELETE' ? variables.kind == 'deployments' :
        variables.isUpdate && variables.sameOwners &&
        !variables.changedLabels.exists(k, k.startsWith('starlane.dev/') && k != 'starlane.dev/orphan') &&
        (variables.kind == 'phases' ? object.spec == oldObject.spec && variables.sameFinalizers :
        object.spec.?request == oldObject.spec.?request))
      message: >-
        only the operator makes Phases and Deployments and says what they run; change the Release
      reason: Forbidden
    - expression: >-
        variables.kind != 'deployments' || !variables.isUpdate ||
        object.spec.?release == oldObject.spec.?release || variables.mayApprove
      message: >-
        a rollback passes the Environment's approvals, so it takes the verb approve
      reason: Forbidden
    - expression: >-
        variables.kind != 'deployments' || request.operation == 'CREATE' ||
        (variables.isUpdate && variables.sameFinalizers &&
        !('starlane.dev/orphan' in variables.changed + variables.changedLabels)) ||
        variables.mayApprove
      message: >-
        a teardown passes the Environment's approvals, so running or skipping it takes the verb approve
      reason: Forbidden
    - expression: >-
        !variables.isUpdate || variables.mayUpdate || variables.onlyFreezes ||
        (variables.mayApprove && variables.sameOwners && variables.sameFinalizers &&
        size(variables.changedLabels) == 0 &&
        (variables.kind == 'deployments' || object.?spec == oldObject.?spec) &&
        variables.changed.all(k, k.startsWith('requested-by.starlane.dev/') || k in [
        'starlane.dev/approve', 'starlane.dev/reject', 'starlane.dev/set', 'starlane.dev/abort',
        'starlane.dev/recall', 'starlane.dev/skip', 'starlane.dev/expedite',
        'starlane.dev/reason', 'starlane.dev/requested-by'] || (k == 'starlane.dev/force' && variables.atRecalled)))
      message: >-
        the verb approve lets you approve, reject, set, abort, recall, skip, expedite, freeze and roll back;
        any other change takes the verb update
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: starlane-verbs
  labels:
    app.kubernetes.io/name: starlane
spec:
  policyName: starlane-verbs
  validationActions: [Deny]
---
# A command is recorded under the name of whoever wrote it, or under none. As in the operator, its
# own stamp counts before the shared one.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: starlane-names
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
    - name: shared
      expression: variables.after[?'starlane.dev/requested-by'].orValue('')
    - name: own
      expression: "['', request.userInfo.username]"
    - name: misnamed
      expression: >-
        variables.given.filter(c,
        !(variables.after[?('requested-by.starlane.dev/' + c)].orValue(variables.shared) in variables.own))
  validations:
    - expression: >-
        size(variables.misnamed) == 0
      messageExpression: >-
        'a command goes under your own name; add the annotation requested-by.starlane.dev/' +
        variables.misnamed[0] + '=' + request.userInfo.username
      reason: Forbidden
    - expression: >-
        variables.kept.all(c,
        variables.after[?('requested-by.starlane.dev/' + c)].orValue(variables.shared) ==
        variables.before[?('requested-by.starlane.dev/' + c)].orValue(variables.sharedBefore))
      message: >-
        that would change the name on an earlier command; put yours in requested-by.starlane.dev/COMMAND
      reason: Forbidden
    - expression: >-
        (['starlane.dev/requested-by'] + (variables.commands + ['rollback'])
        .filter(c, !(c in variables.kept)).map(c, 'requested-by.starlane.dev/' + c))
        .all(k, variables.after[?k] == variables.before[?k] || variables.after[?k].orValue('') in variables.own)
      messageExpression: >-
        'requested-by takes only your own name, which is ' + request.userInfo.username
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: starlane-names
  labels:
    app.kubernetes.io/name: starlane
spec:
  policyName: starlane-names
  validationActions: [Deny]
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: starlane-status
  labels:
    app.kubernetes.io/name: starlane
spec:
  failurePolicy: Fail
  matchConstraints:
    resourceRules:
      - apiGroups: [starlane.dev]
        apiVersions: ["*"]
        resources: [releases/status, phases/status, deployments/status, environments/status]
        operations: [UPDATE]
  matchConditions:
    - name: not-operating
      expression: >-
        !authorizer.group('starlane.dev').resource('releases')
        .namespace(request.namespace).check('operate').allowed()
  validations:
    - expression: >-
        false
      message: >-
        only the operator writes a status
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: starlane-status
  labels:
    app.kubernetes.io/name: starlane
spec:
  policyName: starlane-status
  validationActions: [Deny]
---
# Snapshots and values are found by name, so one that could be deleted could be replaced.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: starlane-content
  labels:
    app.kubernetes.io/name: starlane
spec:
  failurePolicy: Fail
  matchConstraints:
    objectSelector:
      matchExpressions:
        - {key: starlane.dev/content, operator: Exists}
    resourceRules:
      - apiGroups: [""]
        apiVersions: ["*"]
        resources: [configmaps]
        operations: [CREATE, UPDATE, DELETE]
  matchConditions:
    - name: not-cleaning-up
      expression: >-
        !(request.userInfo.username in [
        'system:kube-controller-manager',
        'system:serviceaccount:kube-system:generic-garbage-collector',
        'system:serviceaccount:kube-system:namespace-controller'])
    - name: not-operating
      expression: >-
        !authorizer.group('starlane.dev').resource('releases')
        .namespace(request.namespace).check('operate').allowed()
  validations:
    - expression: >-
        false
      message: >-
        only the operator writes or deletes a ConfigMap with the label starlane.dev/content
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: starlane-content
  labels:
    app.kubernetes.io/name: starlane
spec:
  policyName: starlane-content
  validationActions: [Deny]
---
# A step's Job may be deleted: the step then fails as StepLost.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicy
metadata:
  name: starlane-jobs
  labels:
    app.kubernetes.io/name: starlane
spec:
  failurePolicy: Fail
  matchConstraints:
    objectSelector:
      matchExpressions:
        - {key: starlane.dev/owner, operator: Exists}
    resourceRules:
      - apiGroups: [batch]
        apiVersions: ["*"]
        resources: [jobs]
        operations: [CREATE, UPDATE]
  matchConditions:
    - name: not-cleaning-up
      expression: >-
        !(request.userInfo.username in [
        'system:kube-controller-manager',
        'system:serviceaccount:kube-system:generic-garbage-collector',
        'system:serviceaccount:kube-system:namespace-controller'])
    - name: not-operating
      expression: >-
        !authorizer.group('starlane.dev').resource('releases')
        .namespace(request.namespace).check('operate').allowed()
  validations:
    - expression: >-
        oldObject != null && object.spec == oldObject.spec &&
        object.metadata.?labels == oldObject.metadata.?labels &&
        object.metadata.?ownerReferences == oldObject.metadata.?ownerReferences
      message: >-
        only the operator makes or changes a step's Job
      reason: Forbidden
---
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingAdmissionPolicyBinding
metadata:
  name: starlane-jobs
  labels:
    app.kubernetes.io/name: starlane
spec:
  policyName: starlane-jobs
  validationActions: [Deny]
