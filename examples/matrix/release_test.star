def test_the_builds_are_published_together(t):
    t.shell("echo *")
    release = t.release()
    t.equal(release.steps[3:], ["publish:publish"])
    t.equal(release.tags, ["v1.1"])

def test_a_broken_build_is_deleted_and_nothing_is_published(t):
    t.shell("echo *")
    deleted = t.shell('echo "deleted *')
    t.step("linux-arm64:compile", t.lose_pod())
    release = t.release()

    t.equal([call.env["ARTIFACT"] for call in deleted.calls], ["tool-1-linux-arm64"])
    t.lacks(release.steps, "publish:publish")

def test_a_publication_is_withdrawn_however_it_ends(t):
    t.shell("echo *")
    for mishap in [1, t.time_out(), t.lose_pod(), t.hang()]:
        t.shell('echo "published *', mishap)
        release = t.release()
        if release.state == "Running":
            release.abort()
        t.equal(release.steps[3:], ["publish:publish", "publish:withdraw"])
