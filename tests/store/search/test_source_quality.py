def test_shares_link_to_the_records_that_lack_each_field(museum):
    rows = [
        ["id", "title", "作者", "時代"],
        ["1", "墨竹", "溥儒", "民國二十五年"],
        ["2", "山水", "", "時代待訂"],
        ["3", "花鳥", "溥儒", ""],
        ["4", "", "", "清"],
    ]
    museum.publish("objects", rows)
    report = museum.get("/api/sources/objects").json()
    fields = report["quality"]["fields"]
    shares = {"title": 0.75, "creator": 0.5, "date": 0.5, "type": 0, "rights": 0, "link": 1, "image": 0}
    assert {name: each["share"] for name, each in fields.items()} == shares
    assert report["quality"]["commonest"]["creator"] == [{"value": "溥儒", "count": 2}]
    assert [run["status"] for run in report["runs"]] == ["complete"]
    lacking = museum.get(fields["date"]["lacking_url"].removeprefix(museum.url)).text
    assert ["山水" in lacking, "花鳥" in lacking, "墨竹" in lacking] == [True, True, False]
    assert "75.0%" in museum.get("/sources/objects").text
    assert "75.0%" in museum.run("source", "quality", "objects").stdout


def test_the_status_page_shows_a_failure_but_no_secret(union):
    union.run("source", "add", "down", "http://reader:hunter2@127.0.0.1:1/oai?key=sesame", "--schedule", "@daily")
    union.harvest("down", "--retries", 0, status=1)
    shown = "".join(union.get(f"{path}?lang=en").text for path in ("/sources", "/sources/down", "/api/sources/down"))
    assert ("Failed" in shown, "did not answer" in shown) == (True, True)
    assert [
        secret for secret in ("hunter2", "sesame") if secret in shown + union.run("source", "list", "--json").output
    ] == []
