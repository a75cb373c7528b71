"""Pictures made with Pillow, which shares no code with what reads them."""

from io import BytesIO

from PIL import Image

RED = (200, 30, 30)
BLUE = (30, 30, 200)


def picture(size=(1200, 900)):
    """Red, with a blue top left quarter."""
    made = Image.new("RGB", size, RED)
    made.paste(BLUE, (0, 0, size[0] // 2, size[1] // 2))
    return made


def save_picture(installation, name, image=None, **options):
    path = installation.files / name
    path.parent.mkdir(parents=True, exist_ok=True)
    if image is None:
        image = picture()
    image.save(path, **options)
    return path


def attach(installation, key, path, *options, collection="objects"):
    return installation.json("media", "add", collection, key, path, *options)["id"]


def open_picture(response):
    assert response.status_code == 200, response.text
    return Image.open(BytesIO(response.content))


def colour_at(image, across, down):
    """At those fractions of its width and height."""
    return image.convert("RGB").getpixel((int(image.width * across), int(image.height * down)))


def is_near(one, other, margin=25):
    return all(abs(a - b) <= margin for a, b in zip(one, other, strict=True))
