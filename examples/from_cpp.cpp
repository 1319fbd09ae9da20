// From C++: handles in smart pointers, statuses as exceptions, and a lambda as a callback.
// It finds the drag of a cylinder in a channel, the benchmark DFG 2D-1.
//
//     c++ from_cpp.cpp $(pkg-config --cflags --libs feflow)
#include <feflow/feflow.h>

#include <iostream>
#include <memory>
#include <stdexcept>

namespace
{

template <class T> using handle = std::unique_ptr<T, void (*)(T *)>;

class library
{
  public:
    library()
    {
        feflow_context *made = nullptr;
        check(feflow_context_create(&made));
        context.reset(made);
    }

    void check(feflow_status status) const
    {
        if (status != FEFLOW_OK)
            throw std::runtime_error(feflow_context_message(context.get()));
    }

    // Every constructor of the library gives its handle through its last argument.
    template <class T, class Create, class... Arguments>
    handle<T> make(Create create, void (*destroy)(T *), Arguments... arguments) const
    {
        T *made = nullptr;
        check(create(arguments..., &made));
        return {made, destroy};
    }

    handle<feflow_context> context{nullptr, feflow_context_destroy};
};

feflow_estimate find_drag(double peak_speed)
{
    const library s;
    auto shape = s.make(feflow_geometry_create, feflow_geometry_destroy, s.context.get());
    s.check(feflow_geometry_add_box(shape.get(), {0, 0}, {2.2, 0.41}));
    s.check(feflow_geometry_add_circle(shape.get(), "cylinder", {0.2, 0.2}, 0.05));

    // An exception must not pass through the library: a callback fails by returning 1.
    const auto inflow = [](feflow_vec2 point, double, feflow_vec2 *velocity, void *peak) noexcept {
        const double across = point.y / 0.41;
        *velocity = {4 * *static_cast<double *>(peak) * across * (1 - across), 0};
        return 0;
    };
    auto flow = s.make(feflow_problem_create, feflow_problem_destroy, s.context.get());
    s.check(feflow_problem_set_fluid(flow.get(), 1, 1e-3));
    s.check(feflow_problem_set_reference(flow.get(), 0.1, peak_speed * 2 / 3));
    s.check(feflow_problem_set_velocity_function(flow.get(), "left", inflow, &peak_speed));
    s.check(feflow_problem_set_wall(flow.get(), "top,bottom,cylinder"));
    s.check(feflow_problem_set_outflow(flow.get(), "right"));
    s.check(feflow_problem_set_body(flow.get(), "cylinder"));

    auto loop = s.make(feflow_adapt_create, feflow_adapt_destroy, shape.get(), flow.get());
    feflow_reason reason = FEFLOW_UNFINISHED;
    feflow_estimate drag{};
    s.check(feflow_adapt_set_goals(loop.get(), "cd"));
    s.check(feflow_adapt_run(loop.get(), &reason));
    s.check(feflow_adapt_get_estimate(loop.get(), FEFLOW_CD, &drag));
    return drag;
}

} // namespace

int main()
{
    try {
        const feflow_estimate drag = find_drag(0.3);
        std::cout << "cd = " << drag.value << " +- " << drag.error << '\n';
    } catch (const std::exception &failure) {
        std::cerr << failure.what() << '\n';
        return 1;
    }
}
