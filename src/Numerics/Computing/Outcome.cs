namespace CalGrid.Numerics.Computing;

/// <summary>A value, or the reason why the input gives none.</summary>
internal sealed record Outcome<TValue>(TValue? Value, string? Refusal) : IOutcome
{
    object? IOutcome.Value => Value;
}

/// <summary>An <see cref="Outcome{TValue}"/> whose type is known only at run time.</summary>
internal interface IOutcome
{
    object? Value { get; }

    string? Refusal { get; }
}
