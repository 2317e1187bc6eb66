//! The warnings of reading a map, with one line for each kind of thing.

/// More kinds than this are only counted.
const MOST_TOPICS: usize = 40;
/// A warning names this many things and counts the others.
const MOST_NAMED: usize = 5;

struct Topic {
    text: String,
    named: Vec<String>,
    unnamed: usize,
}

#[derive(Default)]
pub(crate) struct Notes {
    topics: Vec<Topic>,
    left_out: usize,
}

impl Notes {
    /// Gives a warning once, however often it applies.
    pub fn warn(&mut self, text: &str) {
        self.topic(text);
    }

    /// Adds `what` to the things that a warning lists.
    pub fn list(&mut self, text: &str, what: &str) {
        match self.topic(text) {
            Some(topic) if topic.named.iter().any(|named| named == what) => {}
            Some(topic) if topic.named.len() < MOST_NAMED => topic.named.push(what.into()),
            Some(topic) => topic.unnamed += 1,
            None => {}
        }
    }

    fn topic(&mut self, text: &str) -> Option<&mut Topic> {
        let index = self.topics.iter().position(|topic| topic.text == text).unwrap_or(self.topics.len());
        if index == MOST_TOPICS {
            self.left_out += 1;
        } else if index == self.topics.len() {
            self.topics.push(Topic { text: text.into(), named: Vec::new(), unnamed: 0 });
        }
        self.topics.get_mut(index)
    }

    pub fn lines(&self) -> Vec<String> {
        let line = |Topic { text, named, unnamed }: &Topic| match (named.join(", "), unnamed) {
            (list, _) if list.is_empty() => text.clone(),
            (list, 0) => format!("{text}: {list}"),
            (list, more) => format!("{text}: {list} and {more} more"),
        };
        let rest = (self.left_out > 0).then(|| format!("{} more warnings about the map are not shown", self.left_out));
        self.topics.iter().map(line).chain(rest).collect()
    }
}
