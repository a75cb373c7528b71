"""The workbench's background jobs, as someone without a browser follows them."""

from lxml import html

from tests.support.installation import eventually


class JobPage:
    """The page that a response led to, once its job has ended."""

    def __init__(self, person, response):
        assert response.status_code == 200, response.text
        self.person = person
        self.path = "/staff/" + response.url.partition("/staff/")[2]
        self.first = response.text
        self.html = eventually(self._fetch_if_ended)
        self.page = html.fromstring(self.html)
        self.text = " ".join(self.page.find(".//main").text_content().split())

    def _fetch_if_ended(self):
        text = self.person.get(self.path).text
        if 'id="progress"' in text:
            return None
        return text

    @property
    def counts(self):
        return {row[0].text: int(row[1].text) for row in self.page.xpath("//dl[@class='tally']/div")}

    def press(self, action, **changes):
        """Send the form as it stands, but for the changes."""
        values = dict(self.page.xpath("//main//form")[0].form_values()) | {"action": action} | changes
        return JobPage(self.person, self.person.post(self.path, values))
