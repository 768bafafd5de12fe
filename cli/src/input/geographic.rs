//! Finds latitude and longitude among a table's columns by their names.

const LATITUDE: [&str; 2] = ["latitude", "lat"];
const LONGITUDE: [&str; 4] = ["longitude", "lon", "long", "lng"];

/// Latitude, then longitude, if the names leave no doubt. `columns` are those to choose from.
pub fn find(names: &[String], columns: &[usize]) -> Option<[usize; 2]> {
    let latitude = only_match(names, columns, &LATITUDE)?;
    let longitude = only_match(names, columns, &LONGITUDE)?;
    (latitude != longitude).then_some([latitude, longitude])
}

/// A whole name, such as `lat`, counts before a part of one, such as `lat_error`.
fn only_match(names: &[String], columns: &[usize], spellings: &[&str]) -> Option<usize> {
    let is_spelling = |word: &str| spellings.contains(&word);
    let is_part = |name: &str| {
        name.contains(spellings[0]) || name.split(|c: char| !c.is_alphabetic()).any(is_spelling)
    };
    let matching = |test: &dyn Fn(&str) -> bool| -> Vec<usize> {
        let passes = |&column: &usize| test(&names[column].to_lowercase());
        columns.iter().copied().filter(passes).collect()
    };
    match (&matching(&is_spelling)[..], &matching(&is_part)[..]) {
        (&[only], _) | ([], &[only]) => Some(only),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_names_that_leave_no_doubt_are_taken() {
        for (header, expected) in [
            ("mag,LON,Lat", Some([2, 1])),
            ("lat_error,latitude,longitude", Some([1, 2])),
            ("decimalLatitude,decimalLongitude,year", Some([0, 1])),
            ("stop_lat,stop_lng (deg),plate", Some([0, 1])),
            ("from_lat,from_lon,to_lat,to_lon", None),
            ("plate,salon,z", None),
        ] {
            let names: Vec<String> = header.split(',').map(String::from).collect();
            let all: Vec<usize> = (0..names.len()).collect();
            assert_eq!(find(&names, &all), expected, "{header}");
        }
    }
}
