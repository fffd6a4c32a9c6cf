namespace CalGrid.Bench.Harness;

/// <summary>One measured value, usually a ratio, with the readings behind it and its target.</summary>
internal sealed record Figure(string What, double Value, string Readings)
{
    public double? AtLeast { get; init; }

    public double? AtMost { get; init; }

    public bool IsMet => !double.IsNaN(Value) && !(Value < AtLeast) && !(Value > AtMost);

    public override string ToString()
    {
        var target = (AtLeast, AtMost) switch
        {
            (null, null) => "",
            (_, null) => $" (target at least {AtLeast})",
            (null, _) => $" (target at most {AtMost})",
            _ => $" (target {AtLeast} to {AtMost})",
        };
        return $"{(IsMet ? "ok  " : "MISS")} {What}: {Value:G4}{target}\n       {Readings}";
    }
}
