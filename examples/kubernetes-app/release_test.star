READY = {"observedGeneration": 1, "replicas": 1, "updatedReplicas": 1, "availableReplicas": 1}
POD = {"metadata": {"name": "shop-1"}, "status": {"podIP": "10.0.0.1"}}

def cluster(t):
    """Scripts a cluster in which every pod is healthy. Returns its Deployments by NAMESPACE/NAME."""
    stored = {}

    def apply(call):
        metadata = dict(call.body["metadata"], generation = 1)
        stored[key(call)] = dict(call.body, metadata = metadata, status = READY)
        return stored[key(call)]

    t.kube("apply Deployment *", apply)
    t.kube("get Deployment *", lambda call: stored.get(key(call)))
    t.kube("delete Deployment *", lambda call: stored.pop(key(call), None) != None)
    t.kube("list Pod*", [POD])
    t.http("GET */health")
    return stored

def key(call):
    return call.namespace + "/" + call.name

def versions(stored):
    return {
        name: found["spec"]["template"]["spec"]["containers"][0]["env"][0]["value"]
        for name, found in stored.items()
    }

def release_v1(t):
    stored = cluster(t)
    t.release(revision = "v1")
    t.advance()
    return stored

def test_a_healthy_version_reaches_production_and_leaves_no_canary(t):
    t.equal(versions(release_v1(t)), {"shop-staging/shop": "v1", "shop-production/shop": "v1"})

def test_a_sick_first_version_is_removed(t):
    stored = cluster(t)
    t.http("GET */health", 404)
    t.contains(t.release(revision = "v1").message, "v1 was sick in staging")
    t.equal(stored, {})

def test_the_version_before_comes_back_however_an_install_ends(t):
    stored = release_v1(t)
    for mishap in [404, t.error("refused"), t.time_out(), t.lose_pod(), t.hang()]:
        t.http("GET */health", mishap)
        release = t.release()
        if release.state == "Running":
            release.abort()
        t.equal(release.steps, ["staging:prepare", "staging:install", "staging:revert"])
        t.equal(versions(stored)["shop-staging/shop"], "v1")

def test_the_canary_is_removed_however_its_check_ends(t):
    stored = release_v1(t)
    for mishap in [404, t.error("refused"), t.time_out(), t.lose_pod(), t.hang()]:
        # Staging is healthy, and the second request goes to the canary.
        t.http("GET */health", 200, mishap)
        release = t.release()
        t.contains(stored, "shop-production/shop-canary")
        t.advance()
        if release.state == "Running":
            release.abort()
        t.lacks(stored, "shop-production/shop-canary")
        t.equal(versions(stored)["shop-production/shop"], "v1")

def test_a_rollback_that_fails_does_not_bring_a_recalled_version_back(t):
    stored = release_v1(t)
    bad = t.release(revision = "v2")
    t.advance()
    t.http("GET */health", 404)
    bad.recall()

    t.contains(t.steps, "1/staging:revert")
    t.equal(versions(stored)["shop-staging/shop"], "v1")
    t.lacks(stored, "shop-production/shop-canary")
