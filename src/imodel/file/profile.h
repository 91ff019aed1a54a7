/* The profile: what every iModel holds apart from its classes. Each list has one statement an item and ends in NULL. */
#ifndef PCF_IMODEL_FILE_PROFILE_H
#define PCF_IMODEL_FILE_PROFILE_H

enum { PCF_PROFILE_COUNT = 3, PCF_PROFILE_DIGITS = 4 };

/** The version of one of the format's three layers, under its namespace in `be_Prop`. */
typedef struct pcf_profile {
    const char *name;
    int digits[PCF_PROFILE_DIGITS];
} pcf_profile;

/** The versions that we write. */
extern const pcf_profile pcf_profiles[PCF_PROFILE_COUNT];

/** The `be_*` and `dgn_*` tables. */
extern const char *const pcf_profile_file_tables[];

/** The `ec_*` tables and their indexes. The engine compares this text with its own, to the letter. */
extern const char *const pcf_profile_ec_tables[];

/** The triggers on `bis_Element`, `bis_GeometricElement3d` and `dgn_fts_content`, also to the letter. */
extern const char *const pcf_profile_triggers[];

#endif
