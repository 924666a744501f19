def test_production_goes_back_to_the_image_before(t):
    commands = t.shell("echo *")
    t.release()
    t.step("production:install", t.time_out(), None)
    t.release()

    t.equal(t.steps[-3:], ["2/production:install", "2/production:discard", "1/production:install"])
    t.equal([call.env["IMAGE"] for call in commands.calls[-2:]], ["web:2", "web:1"])
