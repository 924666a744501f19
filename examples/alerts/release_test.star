def release_v1(t):
    t.release(revision = "v1")
    t.advance()

def test_an_alert_during_the_soak_reverts_the_canary(t):
    release_v1(t)
    release = t.release(revision = "v2")
    t.advance("10m")
    release.abort("canary", by = "alertmanager", reason = "HighErrorRate")

    t.equal(release.steps, ["canary:start_canary", "canary:revert"])
    t.contains(release.printed, "HighErrorRate")
    t.contains(release.printed, "canary now runs v1")

def test_the_canary_is_reverted_however_a_step_ends(t):
    release_v1(t)
    for mishap in [t.error("broken"), t.time_out(), t.lose_pod(), t.hang()]:
        t.step("canary:start_canary", mishap)
        release = t.release()
        if release.state == "Running":
            release.abort()
        t.contains(release.printed, "canary now runs v1")

def test_production_is_cleaned_up_and_rolled_back(t):
    release_v1(t)
    t.step("production:roll_out", t.time_out(), None)
    t.release(revision = "v2")
    t.advance()

    t.equal(t.steps[-3:], ["2/production:roll_out", "2/production:discard", "1/production:roll_out"])

def test_a_rollback_that_fails_installs_nothing_older(t):
    first = t.release(revision = "v1")
    t.advance()
    t.release(revision = "v2")
    t.advance()
    t.step("canary:keep", t.time_out())
    t.rollback("canary")

    t.contains(first.printed, "canary has dropped what was left of v1")
    t.lacks(first.printed, "canary now runs nothing")
