def test_production_runs_four_replicas(t):
    installs = t.shell('echo "$TIER runs *')
    t.release()
    t.equal([call.env["REPLICAS"] for call in installs.calls], ["1", "4"])

def test_an_install_is_discarded_and_rolled_back_however_it_ends(t):
    t.shell("echo *")
    t.release()
    for mishap in [1, t.time_out(), t.lose_pod(), t.hang()]:
        t.shell('echo "$TIER runs *', mishap, 0)
        release = t.release()
        if release.state == "Running":
            release.abort()
        t.equal(release.steps[1:], ["staging:install", "staging:discard"])
        t.equal(t.steps[-1], "1/staging:install")
