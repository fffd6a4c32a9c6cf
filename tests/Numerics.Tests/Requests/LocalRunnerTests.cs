using CalGrid.Numerics.Requests;

namespace CalGrid.Numerics.Tests.Requests;

public sealed class LocalRunnerTests
{
    [Fact]
    public void AProvisionalFit_IsCurrentOnlyUntilOneConverges()
    {
        var runner = new LocalRunner();
        var data = new InstrumentData("X", runner.AddDataset(Simulated.Daily(Simulated.TwoRegimes(600))));
        (bool Provisional, int Current) Calibrate(int iterations) => (
            runner.Run(new CalibrateRequest([data], [$"mixture:experts=2:starts=4:iterations={iterations}"])).Fits[0].Provisional,
            runner.Run(new ForecastRequest("X", "mixture")).Version);

        Assert.Equal([(true, 1), (false, 2), (true, 2)], [Calibrate(3), Calibrate(2000), Calibrate(3)]);
    }
}
