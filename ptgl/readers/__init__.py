"""From other people's files and objects to the model.

In the order of the work on a flat graph:

1. `detection` decodes the file and finds its format, by the table in `catalogue` and the patterns
   in `signs`. `foreign` knows the formats that are refused.
2. `flat` runs the format's reader from `formats`, with the user's `options`. The reader fills in a
   `listing`. The longer readers have their steps in `tables`, `workbooks` and `neural`;
   `json_text`, `yaml_text` and `numbered` serve several.
3. `flat` then settles what is the same for all formats: `naming`, `direction` with `cables`,
   `weights` with `quantities`, and `attributes`. `ignored` warns of what is left unused.

`model_files` reads ptgl's own model format, and `objects` a NetworkX graph.
"""
