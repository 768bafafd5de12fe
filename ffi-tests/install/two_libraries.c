/* Uses this library and other.rs in one program. */
#include "../c/support.h"

int32_t other_catches_a_panic(void);

int main(void) {
    dhc_config config = config_for(DHC_METHOD_ADAPTIVE);
    config.threads = 2;
    int32_t labels[ROWS];
    cluster(sample_points(), &config, labels);
    CHECK(are_the_groups(labels, ROWS) && other_catches_a_panic());
    return 0;
}
