INPUTS = {"api": "https://api.test"}

def test_it_waits_for_the_backend(t):
    release = t.release()
    t.equal(release.state, "Blocked")
    t.equal(release.steps, [])

def test_a_deploy_is_discarded_and_rolled_back_however_it_ends(t):
    t.shell("echo *")
    t.release(INPUTS)
    for mishap in [1, t.time_out(), t.lose_pod(), t.hang()]:
        t.shell('echo "frontend in *', mishap, 0)
        release = t.release(INPUTS)
        if release.state == "Running":
            release.abort()
        t.equal(release.steps, ["staging:up", "staging:discard"])
        t.equal(t.steps[-1], "1/staging:up")
