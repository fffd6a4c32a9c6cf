using MathNet.Numerics.Integration;

namespace CalGrid.Numerics.Functions;

/// <summary>The Gauss-Legendre rule of one order, repeated over equal panels.</summary>
internal sealed class GaussPanels(int order)
{
    private readonly GaussLegendreRule _rule = new(0, 1, order);

    public int Order => _rule.Order;

    /// <summary>The nodes in order from one end to the other. Their weights sum to the distance, whichever end is the lower.</summary>
    public Nodes Over(double from, double to, int panels) => new(_rule, from, to, panels);

    /// <summary>Serves <c>foreach</c> without allocating.</summary>
    internal struct Nodes(GaussLegendreRule rule, double from, double to, int panels)
    {
        private readonly double _width = Math.Abs(to - from) / panels;
        private int _panel;
        private int _inner = -1;

        public readonly (double Position, double Weight) Current =>
            (double.Lerp(from, to, (_panel + rule.GetAbscissa(_inner)) / panels), rule.GetWeight(_inner) * _width);

        public readonly Nodes GetEnumerator() => this;

        public bool MoveNext()
        {
            (_panel, _inner) = _inner + 1 < rule.Order ? (_panel, _inner + 1) : (_panel + 1, 0);
            return _panel < panels;
        }
    }
}
