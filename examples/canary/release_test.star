"""Run these with `starlane test examples/canary`."""

PRODUCTION = ["prod1", "prod2", "prod3", "prod4"]

def release_everywhere(t):
    t.shell("./shop.sh *")
    release = t.release()
    t.advance()
    release.approve("production")
    return release

def test_production_comes_last_behind_a_gate(t):
    plan = t.plan()
    t.equal(list(plan), ["build", "staging", "canary", "production"])
    t.equal(list(plan["production"].work), PRODUCTION)
    t.true(plan["production"].approval)

def test_a_healthy_canary_goes_to_production_once_approved(t):
    t.shell("./shop.sh *")
    probe = t.shell("./shop.sh probe canary")

    release = t.release()
    t.advance()
    t.equal(len(probe.calls), 6)
    t.equal(t.elapsed, "30m")
    t.equal(release.gates, ["production"])
    t.equal(t.deployed("prod1"), None)

    release.approve()
    t.equal(release.state, "Succeeded")
    for name in PRODUCTION:
        t.equal(t.deployed(name).outputs, {"version": "1.1"})

def test_a_sick_canary_goes_back_to_the_version_before(t):
    release_everywhere(t)

    # Two probes pass, and the third exits with 1.
    t.shell("./shop.sh probe canary", 0, 0, 1)
    release = t.release()
    t.advance()

    t.equal(release.state, "Aborted")
    t.contains(release.message, "sick at check 3 of 6")
    t.equal(release.effects[-1], "./shop.sh install canary 1.1")
    t.equal(t.deployed("prod1").release, 1)

def test_an_abort_removes_a_first_canary(t):
    t.shell("./shop.sh *")
    release = t.release(inputs = {"check_interval": "1h"})
    t.advance("90m")
    release.abort()

    t.equal(release.steps[-3:], ["canary:start_canary", "canary:check_canary", "canary:revert"])
    t.equal(release.effects[-1], "./shop.sh remove canary")

def test_a_rejection_leaves_production_alone(t):
    t.shell("./shop.sh *")
    release = t.release()
    t.advance()
    release.reject(reason = "not today")

    t.equal(release.state, "Aborted")
    t.lacks(release.steps, "prod1:install")

    release.retry()
    release.approve()
    t.equal(release.state, "Succeeded")

def test_a_rollback_installs_the_older_version(t):
    release_everywhere(t)
    release_everywhere(t)
    t.rollback("prod1")

    t.equal(t.deployed("prod1").outputs, {"version": "1.1"})
    t.equal(t.deployed("prod2").outputs, {"version": "1.2"})

def test_the_canary_is_reverted_however_a_step_ends(t):
    release_everywhere(t)
    for mishap in [t.error("no route"), t.time_out(), t.lose_pod(), t.hang()]:
        t.shell("./shop.sh probe canary", mishap)
        release = t.release()
        t.advance()
        if release.state == "Running":
            release.abort()
        t.equal(release.effects[-2:], ["./shop.sh probe canary", "./shop.sh install canary 1.1"])

def test_one_failure_takes_all_of_production_back(t):
    release_everywhere(t)
    t.shell("./shop.sh install prod3 1.2", t.lose_pod())
    release = t.release()
    t.advance()
    release.approve()

    t.equal(release.work("prod3").reason, "StepLost")
    t.contains(release.effects, "./shop.sh discard prod3 1.2")
    t.equal(sorted(t.steps[-4:]), ["1/%s:install" % name for name in PRODUCTION])

def test_a_hotfix_is_checked_without_waiting(t):
    t.shell("./shop.sh *")
    probe = t.shell("./shop.sh probe canary")
    release = t.release()
    release.expedite("the checkout is down")

    t.equal(len(probe.calls), 6)
    t.equal(t.elapsed, "0s")
    t.equal(release.gates, ["production"])

def test_a_rollback_that_fails_does_not_remove_the_shop(t):
    release_everywhere(t)
    release_everywhere(t)
    t.shell("./shop.sh probe canary", t.lose_pod())
    discard = t.shell("./shop.sh discard canary 1.1")
    remove = t.shell("./shop.sh remove *")
    t.rollback("canary")

    t.equal((len(discard.calls), len(remove.calls)), (1, 0))
