"""The workbench's background jobs, as someone without a browser follows them."""

from lxml import html

from tests.support.installation import eventually


class JobPage:
    """The page that a response led to, once its job has ended."""

    def __init__(self, person, response):
        assert response.status_code == 200, response.text
        self.person, self.path = person, "/staff/" + response.url.partition("/staff/")[2]
        self.first = response.text
        self.html = eventually(lambda: 'id="progress"' not in (text := person.get(self.path).text) and text)
        self.page = html.fromstring(self.html)
        self.text = " ".join(self.page.find(".//main").text_content().split())

    @property
    def counts(self):
        return {each[0].text: int(each[1].text) for each in self.page.xpath("//dl[@class='tally']/div")}

    def press(self, action, **changes):
        """Send the form as it stands, but for the changes."""
        values = dict(self.page.xpath("//main//form")[0].form_values()) | {"action": action} | changes
        return JobPage(self.person, self.person.post(self.path, values))
