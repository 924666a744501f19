"""Builds a tool for several platforms in parallel, then publishes the builds together.

    starlane run examples/matrix
"""

TARGETS = [
    (system, processor)
    for system in ["linux", "darwin"]
    for processor in ["amd64", "arm64"]
    if (system, processor) != ("darwin", "amd64")
]

def artifact_of(build, system, processor):
    return "tool-%d-%s-%s" % (build.number, system, processor)

def compile(build, system, processor):
    # A real package runs its compiler here, and uploads the result: steps share no files.
    artifact = artifact_of(build, system, processor)
    host.shell('echo "built $ARTIFACT"', env = {"ARTIFACT": artifact})
    return done(outputs = {"artifact": artifact})

def discard(build, system, processor):
    host.shell('echo "deleted $ARTIFACT"', env = {"ARTIFACT": artifact_of(build, system, processor)})

def publish(build, **artifacts):
    host.shell('echo "published $ARTIFACTS"', env = {"ARTIFACTS": " ".join(artifacts.values())})
    return done(tags = ["v1.%d" % build.number])

def withdraw(**artifacts):
    host.shell('echo "withdrew $ARTIFACTS"', env = {"ARTIFACTS": " ".join(artifacts.values())})

phase("build", max_parallel = 2, work = [
    call(compile, "%s-%s" % (system, processor), on_failure = discard, inputs = {
        "system": system,
        "processor": processor,
    })
    for system, processor in TARGETS
])

call(publish, "publish", on_failure = withdraw, inputs = {
    "%s_%s" % target: ref("./call/%s-%s#output/artifact" % target)
    for target in TARGETS
})
