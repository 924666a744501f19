# Roles for people. Bind them in a namespace; docs/security.md says what each can do.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: starlane-viewer
  labels:
    app.kubernetes.io/name: starlane
    rbac.authorization.k8s.io/aggregate-to-view: "true"
rules:
  - apiGroups: [starlane.dev]
    resources: [releases, phases, deployments, environments]
    verbs: [get, list, watch]
  - apiGroups: [""]
    resources: [configmaps, events, pods, pods/log]
    verbs: [get, list, watch]
  - apiGroups: [batch]
    resources: [jobs]
    verbs: [get, list, watch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: starlane-author
  labels:
    app.kubernetes.io/name: starlane
    rbac.authorization.k8s.io/aggregate-to-edit: "true"
rules:
  - apiGroups: [starlane.dev]
    resources: [releases, phases, deployments, environments]
    verbs: [get, list, watch]
  - apiGroups: [""]
    resources: [configmaps, events, pods, pods/log]
    verbs: [get, list, watch]
  - apiGroups: [batch]
    resources: [jobs]
    verbs: [get, list, watch]
  - apiGroups: [starlane.dev]
    resources: [releases]
    verbs: [create, update, patch, delete]
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [create, update, patch, delete]
  # For abort and retry.
  - apiGroups: [starlane.dev]
    resources: [phases, deployments]
    verbs: [update, patch]
  # A teardown, which also takes the verb approve.
  - apiGroups: [starlane.dev]
    resources: [deployments]
    verbs: [delete]
---
# With patch but not update, the admission policy lets through only an approver's commands.
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: starlane-approver
  labels:
    app.kubernetes.io/name: starlane
rules:
  - apiGroups: [starlane.dev]
    resources: [releases, phases, deployments, environments]
    verbs: [get, list, watch]
  - apiGroups: [""]
    resources: [configmaps, events, pods, pods/log]
    verbs: [get, list, watch]
  - apiGroups: [batch]
    resources: [jobs]
    verbs: [get, list, watch]
  - apiGroups: [starlane.dev]
    resources: [releases, phases, deployments]
    verbs: [patch, approve]
  # For a freeze, which is all that the policy lets through.
  - apiGroups: [starlane.dev]
    resources: [environments]
    verbs: [patch]
---
apiVersion: rbac.authorization.k8s.io/v1
kind: ClusterRole
metadata:
  name: starlane-admin
  labels:
    app.kubernetes.io/name: starlane
    rbac.authorization.k8s.io/aggregate-to-admin: "true"
rules:
  - apiGroups: [starlane.dev]
    resources: [releases, phases, deployments, environments]
    verbs: [get, list, watch]
  - apiGroups: [""]
    resources: [configmaps, events, pods, pods/log]
    verbs: [get, list, watch]
  - apiGroups: [batch]
    resources: [jobs]
    verbs: [get, list, watch]
  - apiGroups: [starlane.dev]
    resources: [releases, environments]
    verbs: [create, update, patch, delete, approve]
  - apiGroups: [starlane.dev]
    resources: [phases, deployments]
    verbs: [update, patch, delete, approve]
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [create, update, patch, delete]
