//! The states that Home Assistant is sent for a value, and the commands that it sends back.

use std::collections::HashSet;

use crate::base::value::Value;

/// Home Assistant refuses a longer state.
const LONGEST_STATE_CHARS: usize = 255;
/// What makes an entity unknown. An empty message would be ignored, and leave the old state showing.
const RESET: &str = "None";
/// A text entity has no reset and would show `None`, but this text is the unknown state itself.
const UNKNOWN_TEXT: &str = "unknown";
const SWITCH_WORDS: [(&str, bool); 6] =
    [("on", true), ("true", true), ("1", true), ("off", false), ("false", false), ("0", false)];

/// A value that Home Assistant sees.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Exposed {
    pub form: Form,
    pub state_topic: String,
    /// Absent if it can only be read.
    pub command_topic: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Form {
    Switch,
    Number { min: f64, max: f64 },
    Select(Vec<Choice>),
    Text,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Choice {
    option: String,
    /// What Home Assistant calls it.
    pub shown: String,
}

impl Choice {
    /// An option that Home Assistant would ignore, refuse or take for no state gets another name, in brackets.
    pub fn list(options: &[String]) -> Vec<Self> {
        let (mut seen, mut taken) = (HashSet::new(), options.iter().cloned().collect::<HashSet<_>>());
        let choices = options.iter().filter(|option| seen.insert(*option)).map(|option| {
            let stem: String = match option.trim() {
                "" => "empty".into(),
                _ if option.eq_ignore_ascii_case(RESET) => option.clone(),
                _ if [UNKNOWN_TEXT, "unavailable"].contains(&option.as_str()) => option.clone(),
                _ if option.chars().count() > LONGEST_STATE_CHARS => option.chars().take(200).collect(),
                _ => return Self { option: option.clone(), shown: option.clone() },
            };
            let (mut shown, mut number) = (format!("({stem})"), 1);
            while !taken.insert(shown.clone()) {
                number += 1;
                shown = format!("({stem} {number})");
            }
            Self { option: option.clone(), shown }
        });
        choices.collect()
    }
}

impl Form {
    /// A value that the entity cannot hold counts as unknown: Home Assistant would drop it and keep the last.
    pub fn state(&self, value: Option<&Value>) -> String {
        value.and_then(|value| self.known_state(value)).unwrap_or_else(|| self.unknown_state().into())
    }

    pub fn unknown_state(&self) -> &'static str {
        if *self == Self::Text { UNKNOWN_TEXT } else { RESET }
    }

    /// The value that a command asks for, if the control can hold it.
    pub fn parse(&self, payload: &str) -> Option<Value> {
        match self {
            Self::Switch => {
                let mut words = SWITCH_WORDS.iter();
                words.find(|(word, _)| payload.trim().eq_ignore_ascii_case(word)).map(|&(_, on)| on.into())
            }
            Self::Number { min, max } => Some(Value::from(payload).as_number()?.max(*min).min(*max).into()),
            Self::Select(choices) => {
                let choice =
                    choices.iter().find(|choice| choice.shown == payload || choice.option == payload)?;
                Some(choice.option.as_str().into())
            }
            Self::Text => Some(Value::from(payload)).filter(|value| value.exceeded_limit().is_none()),
        }
    }

    fn known_state(&self, value: &Value) -> Option<String> {
        match self {
            Self::Switch => Some(if value.is_on() { "ON" } else { "OFF" }.into()),
            Self::Number { min, max } => {
                Some(Value::from(value.as_number()?.max(*min).min(*max)).to_string())
            }
            Self::Select(choices) => {
                let text = value.to_string();
                // Options have become text on their way here, but the scene's 2 matches a device's `2.0`.
                let is_alike = |choice: &&Choice| {
                    let option = Value::from(choice.option.as_str());
                    let unspelt = match choice.option.parse::<bool>() {
                        Ok(on) => Some(on.into()),
                        Err(_) => option.as_number().map(Value::from),
                    };
                    value.matches(
                        &unspelt.filter(|unspelt| unspelt.to_string() == choice.option).unwrap_or(option),
                    )
                };
                let exact = choices.iter().find(|choice| choice.option == text);
                exact.or_else(|| choices.iter().find(is_alike)).map(|choice| choice.shown.clone())
            }
            Self::Text => Some(value.to_string().chars().take(LONGEST_STATE_CHARS).collect()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::links::rig::{json_list, words};

    const PERCENT: Form = Form::Number { min: 0.0, max: 100.0 };

    fn select(options: &[&str]) -> Form {
        Form::Select(Choice::list(&words(options)))
    }

    fn state(form: &Form, value: impl Into<Value>) -> String {
        form.state(Some(&value.into()))
    }

    #[test]
    fn states_and_commands_stay_within_what_the_control_can_hold() {
        assert_eq!(state(&Form::Switch, "yes"), "ON");
        assert_eq!(
            ["OFF", "", "maybe"].map(|word| Form::Switch.parse(word)),
            [Some(false.into()), None, None]
        );
        assert_eq!(state(&PERCENT, 250), "100");
        assert_eq!((PERCENT.parse("-4"), PERCENT.parse("NaN")), (Some(0.into()), None));
        assert_eq!(["home", "attic"].map(|page| select(&["home"]).parse(page)), [Some("home".into()), None]);
        assert_eq!(state(&Form::Text, "é".repeat(300)).chars().count(), 255);
    }

    #[test]
    fn a_text_entity_takes_the_longest_list_and_shows_its_start() {
        let list = json_list(Value::LONGEST_JSON_BYTES);
        assert!(Form::Text.parse(&list) == Some(list.as_str().into()));
        assert_eq!(state(&Form::Text, list.as_str()), list[..LONGEST_STATE_CHARS]);
        for too_long in [json_list(Value::LONGEST_JSON_BYTES + 1), "x".repeat(Value::LONGEST_BYTES + 1)] {
            assert!(Form::Text.parse(&too_long).is_none());
        }
    }

    #[test]
    fn an_unknown_value_and_one_that_the_entity_cannot_hold_reset_it() {
        let forms = [Form::Switch, PERCENT, select(&["low"]), Form::Text];
        assert_eq!(forms.map(|form| form.state(None)), ["None", "None", "None", "unknown"]);
        assert_eq!([state(&PERCENT, "n/a"), state(&select(&["low"]), "turbo")], ["None", "None"]);
    }

    #[test]
    fn a_choice_matches_a_value_as_it_does_in_the_scene() {
        assert_eq!(state(&select(&["1", "2"]), "2.0"), "2");
        assert_eq!(state(&select(&["true", "false"]), "OFF"), "false");
        assert_eq!(state(&select(&["off", "false"]), false), "false");
        assert_eq!(state(&select(&["007"]), "7"), "None");
    }

    #[test]
    fn an_option_that_home_assistant_would_misread_has_a_name_of_its_own_both_ways() {
        let long = ["a", "b"].map(|end| "x".repeat(300) + end);
        let options = ["eco", "NONE", "", " ", "(empty)", "unavailable", &long[0], &long[1], "eco"];
        let shown: Vec<_> = Choice::list(&words(&options)).into_iter().map(|choice| choice.shown).collect();
        assert_eq!(shown[..6], ["eco", "(NONE)", "(empty 2)", "(empty 3)", "(empty)", "(unavailable)"]);
        assert!(shown.len() == 8 && shown[6] != shown[7] && shown[7].len() <= 255);
        let form = select(&options);
        for (option, shown) in options.into_iter().zip(shown) {
            assert_eq!(state(&form, option), shown);
            assert_eq!([form.parse(&shown), form.parse(option)], [Some(option.into()), Some(option.into())]);
        }
    }
}
