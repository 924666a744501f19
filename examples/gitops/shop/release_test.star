def app(revision, health, sync = "Synced"):
    return {
        "spec": {"source": {"targetRevision": revision}},
        "status": {
            "sync": {"status": sync, "comparedTo": {"source": {"targetRevision": revision}}},
            "health": {"status": health},
        },
    }

def start(t, *later):
    """Releases v2 over a healthy v1. Staging's Application then goes through the later states."""
    t.kube("get Application argocd/shop-staging", app("v1", "Healthy"), *later)
    t.kube("get Application argocd/shop-production", app("v1", "Healthy"), app("v2", "Healthy"))
    patches = t.kube("patch Application argocd/*")
    return t.release(revision = "v2"), patches

def targets(patches):
    return [call.name + " " + call.body["spec"]["source"]["targetRevision"] for call in patches.calls]

def test_production_follows_a_healthy_staging_once_approved(t):
    release, patches = start(t, app("v2", "Progressing"), app("v2", "Healthy"))
    t.advance()
    t.equal(targets(patches), ["shop-staging v2"])
    release.approve()
    t.advance()
    t.equal(release.state, "Succeeded")
    t.equal(targets(patches), ["shop-staging v2", "shop-production v2"])

def test_the_old_revisions_health_does_not_count(t):
    release, patches = start(t, app("v1", "Healthy"), app("v2", "Healthy", "OutOfSync"))
    t.advance()
    t.contains(release.message, "v2 was not synced")
    t.equal(targets(patches), ["shop-staging v2", "shop-staging v1"])

def test_a_degraded_revision_is_reverted_at_once(t):
    release, patches = start(t, app("v2", "Degraded"))
    t.advance("30s")
    t.equal(release.state, "Aborted")
    t.equal(targets(patches), ["shop-staging v2", "shop-staging v1"])

def test_a_fix_can_replace_a_degraded_revision(t):
    release, _ = start(t, app("v2", "Degraded", "OutOfSync"), app("v2", "Healthy"))
    t.advance()
    t.equal(release.state, "AwaitingApproval")

def test_an_abort_reverts(t):
    release, patches = start(t, app("v2", "Progressing"))
    release.abort()
    t.equal(targets(patches), ["shop-staging v2", "shop-staging v1"])

def test_a_patch_is_reverted_however_its_step_ends(t):
    t.kube("get Application argocd/shop-staging", app("v1", "Healthy"))
    for mishap in [t.error("connection reset"), t.time_out(), t.lose_pod(), t.hang()]:
        patches = t.kube("patch Application argocd/*", mishap, None)
        release = t.release()
        if release.state == "Running":
            release.abort()
        t.equal(targets(patches), ["shop-staging rev%d" % release.number, "shop-staging v1"])

def test_a_missing_application_is_named(t):
    t.kube("get Application *")
    t.contains(t.release().message, "no Application shop-staging")

def test_a_rollback_that_fails_does_not_bring_a_recalled_revision_back(t):
    _, patches = start(t, app("v2", "Healthy"), app("v2", "Healthy"), app("v3", "Healthy"))
    t.advance()
    bad = t.release(revision = "v3")
    t.advance()
    bad.recall()
    t.advance()

    t.equal(t.steps[-1], "1/staging:revert")
    t.equal(targets(patches), ["shop-staging v2", "shop-staging v3", "shop-staging v2"])
