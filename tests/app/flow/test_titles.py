import pytest

from limbwise.app.flow.titles import step_title, with_titles


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        (
            "The functional method needs steps that were not recorded: elbow-flexion, pronation.",
            "The “Elbow movements” method needs steps that were not recorded: “Bend the elbow”, “Turn the palm”.",
        ),
        ("The n-pose method needs: n-pose.", "The “One still pose” method needs: “Stand still”."),
        ("The pronation step was left out.", "The “Turn the palm” step was left out."),
        ("The sensor's posture-12 step isn't used.", "The sensor's “Up: thumb back” step isn't used."),
    ],
)
def test_steps_and_methods_get_the_titles_of_the_lists(message, shown):
    assert with_titles(message) == shown


@pytest.mark.parametrize(
    "message",
    [
        "Right elbow pronation is doubtful. Ask for a longer walk.",
        "The trial 'elbow-flexion 2' is too short.",
        "The file cal-n-pose.csv is empty.",
    ],
)
def test_plain_words_and_users_names_are_left_alone(message):
    assert with_titles(message) == message


def test_the_protocol_in_use_has_the_last_word():
    assert step_title("n-pose", {"n-pose": "Sit still"}) == "Sit still"
    assert step_title("Correction of north") == "Correction of north"
