package rsfr.server.internal.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import rsfr.server.internal.dashboard.Sightings.ProfilePoint;
import rsfr.server.internal.dashboard.Sightings.TrackRow;
import rsfr.v1.DetectionReport;
import rsfr.v1.Scatterer;
import rsfr.v1.Track;

class SightingsTest {
  @Test
  void keepsTheStrongestTracksInOrderOfAgeEachWithItsOwnScatterersHoweverWeak() {
    var report = DetectionReport.newBuilder().addUnresolved(Scatterer.newBuilder().setGate(7));
    for (int id = 300; id >= 1; id--) {
      report.addTracks(Track.newBuilder().setId(id).setRangeM(100 * id).setSnrDb(id));
      report.addScatterers(Scatterer.newBuilder().setSnrDb(50));
    }
    report.addScatterers(Scatterer.newBuilder().setTrack(251).setRangeM(25_098).setSnrDb(16));

    Sightings sightings = Sightings.of(report.build());

    assertThat(sightings.trackCount()).isEqualTo(300);
    assertThat(sightings.tracks()).extracting(TrackRow::id).hasSize(50).isSorted().startsWith(251L);
    assertThat(sightings.tracks().get(0).profile()).containsExactly(new ProfilePoint(-2, 16));
    assertThat(sightings.scatterers()).hasSize(200);
    assertThat(sightings.unresolved()).extracting(Frame.Blip::gate).containsExactly(7);
  }
}
