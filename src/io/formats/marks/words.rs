//! The words by which people and programs mark their polygons.

use std::collections::HashSet;
use std::sync::LazyLock;

use super::role::{DockForm, Role};
use crate::AreaKind::{Drive, KeepOut, Mow};

type List = LazyLock<HashSet<&'static str>>;

/// Each list has English words first, then German, Dutch, French and others. Phrases are written as one word.
static KEEP_OUT: List = LazyLock::new(|| {
    list(
        "obstacle exclusion exclude excluded keepout keepoff stayout nogo nomow nomowing donotmow \
    dontmow noentry avoid forbidden restricted offlimits hindernis ausschluss sperrzone sperrfläche sperrbereich \
    verbotszone nichtmähen obstakel verboden interdit interdite obstáculo obstaculo ostacolo hinder",
    )
});
static THINGS: List = LazyLock::new(|| {
    list(
        "pond pool lake water fountain well shed house building garage carport greenhouse barn gazebo \
    pergola coop tree stump bush shrub bed flowerbed flower planter vegetable compost rock boulder stone post pole \
    trampoline sandpit sandbox swing playground patio terrace deck steps stairs firepit bunker gravel \
    teich gartenteich brunnen schuppen haus gartenhaus gewächshaus gebäude baum bäume busch strauch beet blumenbeet \
    hochbeet sandkasten trampolin terrasse treppe vijver schuur boom bomen étang mare piscine arbre massif cabane",
    )
});
static WALLS: List =
    LazyLock::new(|| list("wall virtualwall hedge ditch stream barrier mauer hecke graben muur heg sloot mur haie"));
static FENCES: List = LazyLock::new(|| list("fence zaun hek clôture"));
static PASSAGES: List = LazyLock::new(|| {
    list(
        "path pathway footpath walkway sidewalk driveway passage corridor channel navigation transit \
    driveonly weg einfahrt auffahrt oprit allée",
    )
});
static LAWNS: List = LazyLock::new(|| list("lawn grass mow mowing turf meadow rasen wiese gazon pelouse"));
static DOCKS: List = LazyLock::new(|| list("dock dockingstation charger chargingstation ladestation laadstation"));
/// What follows one of these only says where the thing is: `Lawn by the pond` is no pond.
static PREPOSITIONS: List = LazyLock::new(|| {
    list(
        "by behind near around round under at beside next of in on to with without and from \
    between above below along am an beim bei hinter vor neben um unter mit ohne und zum zur im bij achter naast \
    près derrière autour avec et",
    )
});
static GRASS: List = LazyLock::new(|| list("lawn grass"));
static CONJUNCTIONS: List = LazyLock::new(|| list("and und et"));
const ENDINGS: [&str; 14] =
    ["", "s", "es", "e", "se", "n", "en", "zone", "zones", "area", "areas", "bereich", "fläche", "flächen"];
/// The longest phrase in the lists, in words.
const LONGEST_PHRASE: usize = 3;
/// Further words of a name are not looked at.
const MOST_WORDS: usize = 12;

/// A name or a type in lower case, with nothing but its letters: `Keep-out 2` is `keepout`.
pub(crate) fn letters(name: &str) -> String {
    name.chars().take(200).filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).collect()
}

fn list(words: &'static str) -> HashSet<&'static str> {
    words.split(' ').collect()
}

/// Whether `word` is in the list, also as a plural or with an ending such as `zone`.
fn has_stem(list: &List, word: &str) -> bool {
    ENDINGS.iter().filter_map(|ending| word.strip_suffix(ending)).any(|stem| list.contains(stem))
}

/// The words of a name in lower case.
struct Words(Vec<String>);

impl Words {
    fn of(name: &str) -> Self {
        let name: String = name.chars().take(200).filter(|c| !matches!(c, '\'' | '’')).collect();
        let words = name.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        Self(words.take(MOST_WORDS).map(str::to_lowercase).collect())
    }

    /// Those before the first preposition.
    fn head(&self) -> Self {
        Self(self.0.iter().take_while(|word| !PREPOSITIONS.contains(word.as_str())).cloned().collect())
    }

    fn include(&self, list: &List) -> bool {
        (1..=LONGEST_PHRASE).any(|length| self.0.windows(length).any(|phrase| has_stem(list, &phrase.concat())))
    }

    fn end_with(&self, list: &List) -> bool {
        let endings = (1..=LONGEST_PHRASE.min(self.0.len())).map(|length| &self.0[self.0.len() - length..]);
        endings.into_iter().any(|phrase| has_stem(list, &phrase.concat()))
    }
}

/// What a feature's name says.
pub(super) fn of_name(name: &str) -> Role {
    let words = Words::of(name);
    let head = words.head();
    match words.0.concat().as_str() {
        "perimeter" => Role::Stated(Mow),
        "dockpoints" => Role::Dock(DockForm::Way),
        "searchwire" => Role::Way,
        // What Google Earth calls a line, whatever it is for.
        "untitledpath" => Role::Unknown,
        _ if head.include(&KEEP_OUT) && !head.end_with(&GRASS) => Role::Stated(KeepOut),
        _ if words.include(&KEEP_OUT) && !head.end_with(&LAWNS) || head.include(&KEEP_OUT) => Role::Guessed(KeepOut),
        _ if head.end_with(&LAWNS) => Role::Lawn,
        _ if head.end_with(&DOCKS) => Role::Dock(DockForm::Named),
        _ if head.end_with(&WALLS) => Role::Wall,
        _ if head.end_with(&FENCES) => Role::Fence,
        _ if head.end_with(&THINGS) => Role::Guessed(KeepOut),
        _ if head.end_with(&PASSAGES) => Role::Guessed(Drive),
        _ => Role::Unknown,
    }
}

/// What the name of a folder or a layer says of all that is in it. `Trees` holds trees, but `My house` a garden.
pub(super) fn of_group(name: &str) -> Role {
    let words = Words::of(name);
    let is_mixed = name.contains(['&', '+']) || words.include(&CONJUNCTIONS);
    let is_plural =
        words.0.last().is_some_and(|word| word.ends_with('s') && word != "haus" || word == "bäume" || word == "beete");
    match of_name(name) {
        _ if is_mixed => Role::Unknown,
        role @ (Role::Stated(KeepOut) | Role::Lawn) => role,
        role @ (Role::Guessed(_) | Role::Wall | Role::Fence) if is_plural => role,
        _ => Role::Unknown,
    }
}

/// What the value of a property such as `type` says.
pub(super) fn of_type(stated: &str) -> Role {
    match letters(stated).as_str() {
        "operation" | "lawn" | "workarea" | "mow" | "mowing" | "mowarea" | "mowingarea" | "grass" | "perimeter" => {
            Role::Stated(Mow)
        }
        "navigation" | "nav" | "drive" | "driveonly" | "transit" => Role::Stated(Drive),
        "dockingstation" | "dock" | "chargingstation" => Role::Dock(DockForm::Base),
        "dockway" => Role::Dock(DockForm::Way),
        "recordedway" => Role::Way,
        "tour" | "uncut" => Role::Result,
        "draft" => Role::Skipped(INACTIVE),
        _ => of_name(stated),
    }
}

/// What Mammotion's `type_name` says.
pub(super) fn of_mammotion(stated: &str, name: &str) -> Role {
    match letters(stated).as_str() {
        "area" => Role::Stated(Mow),
        "path" | "corridorline" => Role::Way,
        "station" if letters(name).contains("rtk") => Role::Skipped("passed over the RTK base, which is no dock"),
        "station" => Role::Dock(DockForm::Base),
        _ => of_type(stated),
    }
}

/// What one of OpenStreetMap's tags says. Both parts are in lower case.
pub(super) fn of_tag(key: &str, value: &str) -> Role {
    match (key, value) {
        (_, "" | "no" | "false" | "0") => Role::Unknown,
        ("landuse" | "landcover" | "natural" | "surface", "grass" | "grassland" | "meadow" | "village_green")
        | ("golf", "fairway" | "rough" | "tee" | "green") => Role::Stated(Mow),
        ("landuse", "residential" | "recreation_ground" | "cemetery" | "allotments" | "orchard" | "farmland")
        | ("leisure", "garden" | "park" | "golf_course" | "pitch") => Role::Surroundings,
        ("barrier", "fence" | "chain" | "gate") => Role::Fence,
        ("barrier" | "waterway", _) | ("natural", "tree_row" | "cliff") => Role::Wall,
        ("building" | "water" | "man_made" | "power", _)
        | ("natural", "water" | "wetland" | "tree" | "wood" | "scrub" | "shrub" | "shrubbery" | "stone" | "rock")
        | ("natural", "bare_rock" | "sand" | "tree_stump")
        | ("landuse", "flowerbed" | "forest" | "basin" | "reservoir" | "greenhouse_horticulture")
        | ("leisure", "swimming_pool" | "playground" | "firepit" | "picnic_table" | "outdoor_seating")
        | ("amenity", "fountain" | "parking" | "bench" | "shelter")
        | ("golf", "bunker" | "water_hazard" | "lateral_water_hazard")
        | ("highway", "steps")
        | ("playground" | "area:highway", _) => Role::Guessed(KeepOut),
        _ => Role::Unknown,
    }
}

pub(crate) const INACTIVE: &str = "passed over the areas that are drafts or not active";
