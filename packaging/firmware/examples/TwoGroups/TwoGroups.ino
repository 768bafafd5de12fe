// Clusters readings that lie around two places, and prints the label of each.
#include <dhc.h>

const size_t ROWS = 40, COLUMNS = 2;

float readings[ROWS][COLUMNS];
int32_t labels[ROWS];
unsigned char scratch[DHC_TIGHT_SCRATCH_BOUND(ROWS, COLUMNS)];

void setup() {
  Serial.begin(9600);
  while (!Serial) {}

  for (size_t row = 0; row < ROWS; row++) {
    float centre = row < ROWS / 2 ? 0 : 30;
    for (float &value : readings[row]) value = centre + (random(100) + random(100)) / 100.0f;
  }

  dhc_status status = dhc_cluster_default(readings[0], ROWS, COLUMNS, scratch, sizeof scratch, labels, NULL);
  if (status != DHC_OK) {
    Serial.print("Error ");
    Serial.println(status);
    return;
  }
  for (int32_t label : labels) Serial.print(label);
  Serial.println();
}

void loop() {}
