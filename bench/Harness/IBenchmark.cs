namespace CalGrid.Bench.Harness;

/// <summary>Measures CalGrid beside a peer in the same run. Every class that implements this is found and run.</summary>
internal interface IBenchmark
{
    string Name { get; }

    IEnumerable<Figure> Run(BenchContext context);
}
