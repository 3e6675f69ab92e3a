import pytest

import noidle


@pytest.fixture
def read(tmp_path):
    """Save the content under a file name, and read it."""

    def save_and_read(content, name="jobs.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return noidle.read(path, **options)

    return save_and_read


@pytest.fixture
def refusal(read):
    """The message with which the content is refused."""

    def message(content, name="jobs.csv", **options):
        with pytest.raises(noidle.InputError) as caught:
            read(content, name, **options)
        assert name in str(caught.value)
        return str(caught.value)

    return message
