# Written by starlane pack, which replaces spec.source and its ConfigMaps and keeps the rest.
apiVersion: v1
kind: ConfigMap
metadata:
  name: shop-1bcabbf6fc
  labels:
    starlane.dev/source-of: shop
immutable: true
data:
  release.ocu.star: |
    """Promotes a revision of the shop by pointing each environment's Argo CD Application at it."""

    API = "argoproj.io/v1alpha1"
    NAMESPACE = "argocd"
    CHECKS = 20

    def application(environment):
        found = kube.get(API, "Application", "shop-" + environment.name, NAMESPACE)
        if found == None:
            fail("there is no Application shop-%s in the namespace %s" % (environment.name, NAMESPACE))
        return found

    def point_at(environment, revision):
        patch = {"spec": {"source": {"targetRevision": revision}}}
        kube.patch(API, "Application", "shop-" + environment.name, patch, NAMESPACE)

    def health_at(app, revision):
        """The Application's health, or None while its status may still describe another revision."""
        status = app.get("status", {})
        sync = status.get("sync", {})
        compared = sync.get("comparedTo", {}).get("source", {}).get("targetRevision")
        syncing = status.get("operationState", {}).get("phase") == "Running"
        if compared != revision or sync.get("status") != "Synced" or syncing:
            return None
        return status.get("health", {}).get("status")

    def prepare(environment):
        # A step that fails leaves no memo, so the way back is noted in a step that changes nothing.
        previous = application(environment)["spec"]["source"].get("targetRevision", "HEAD")
        return handoff(promote, memo = {"previous": previous})

    def promote(environment, build):
        point_at(environment, build.revision)
        return check_later(1)

    def check_later(number):
        # This is a poll and no soak: a rollback must wait for Argo CD too.
        return wait(check, "30s", memo = {"check": number})

    def check(environment, build, memo):
        health = health_at(application(environment), build.revision)
        if health == "Healthy":
            return done(outputs = {"revision": build.revision})
        if health != "Degraded" and memo["check"] < CHECKS:
            return check_later(memo["check"] + 1)
        return abort("%s was %s" % (build.revision, health or "not synced"))

    def revert(environment, build, memo):
        # What came before a rollback is what it was getting away from.
        if "previous" in memo and build.cause != "rollback":
            point_at(environment, memo["previous"])

    phase("staging", work = [deploy(environment("staging"), up = prepare, on_failure = revert)])

    phase("production", approval = "Staging is healthy. Promote to production?", work = [
        deploy(environment("production"), up = prepare, on_failure = revert),
    ])
---
apiVersion: starlane.dev/v1alpha1
kind: Release
metadata:
  name: shop
spec:
  # A tag or commit of the shop's own repository.
  revision: v1.1.0
  steps:
    serviceAccountName: promoter
  source:
    entry: release.ocu.star
    configMaps:
      - name: shop-1bcabbf6fc
