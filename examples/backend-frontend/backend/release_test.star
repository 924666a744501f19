def test_each_environment_gets_its_own_address(t):
    t.shell("echo *")
    t.release()
    t.equal(t.deployed("production").outputs, {"url": "https://api.production.example.com/v1"})

def test_a_deploy_is_discarded_and_rolled_back_however_it_ends(t):
    t.shell("echo *")
    t.release()
    for mishap in [1, t.time_out(), t.lose_pod(), t.hang()]:
        t.shell('echo "backend listens *', mishap, 0)
        release = t.release()
        if release.state == "Running":
            release.abort()
        t.equal(release.steps, ["staging:up", "staging:discard"])
        t.equal(t.steps[-1], "1/staging:up")
