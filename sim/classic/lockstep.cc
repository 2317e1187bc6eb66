// A Gazebo Classic plugin that trades wheel speeds for true poses over a socket, in lockstep.
//
// Every <steps> physics steps it writes a State and waits for the next Wheels, so a run does not depend on how busy
// the machine is. <socket> is an open file descriptor. Gazebo ends when the other side closes it.

#include <sys/socket.h>
#include <unistd.h>

#include <gazebo/common/Events.hh>
#include <gazebo/common/Plugin.hh>
#include <gazebo/physics/physics.hh>

namespace {

struct State {
  double time, x, y, yaw, speed, turn_rate;
  double steps_touching_walls;  // since the start
};

struct Wheels {
  double left, right;  // radians a second
};

class Lockstep : public gazebo::ModelPlugin {
 public:
  void Load(gazebo::physics::ModelPtr model, sdf::ElementPtr sdf) override {
    mower = model;
    socket = sdf->Get<int>("socket");
    steps_per_trade = sdf->Get<int>("steps");
    left = model->GetJoint(sdf->Get<std::string>("left_joint"));
    right = model->GetJoint(sdf->Get<std::string>("right_joint"));
    for (const auto &axle : {left, right}) axle->SetParam("fmax", 0, axle->GetEffortLimit(0));
    contacts = model->GetWorld()->Physics()->GetContactManager();
    contacts->SetNeverDropContacts(true);
    connection = gazebo::event::Events::ConnectWorldUpdateEnd([this] { AfterStep(); });
  }

 private:
  void AfterStep() {
    if (TouchesWalls()) ++steps_touching_walls;
    if (++steps % steps_per_trade != 0) return;

    const auto pose = mower->WorldPose();
    const State state{mower->GetWorld()->SimTime().Double(), pose.Pos().X(), pose.Pos().Y(), pose.Rot().Yaw(),
                      mower->RelativeLinearVel().X(), mower->RelativeAngularVel().Z(), steps_touching_walls};
    Wheels wheels;
    if (send(socket, &state, sizeof state, MSG_NOSIGNAL) != sizeof state ||
        recv(socket, &wheels, sizeof wheels, MSG_WAITALL) != sizeof wheels) {
      _exit(0);
    }
    left->SetParam("vel", 0, wheels.left);
    right->SetParam("vel", 0, wheels.right);
  }

  bool TouchesWalls() const {
    for (unsigned index = 0; index < contacts->GetContactCount(); ++index) {
      const auto *contact = contacts->GetContact(index);
      for (auto *side : {contact->collision1, contact->collision2}) {
        if (side->GetModel()->GetName() == "walls") return true;
      }
    }
    return false;
  }

  gazebo::physics::ModelPtr mower;
  gazebo::physics::JointPtr left, right;
  gazebo::physics::ContactManager *contacts = nullptr;
  gazebo::event::ConnectionPtr connection;
  int socket = -1;
  long steps = 0, steps_per_trade = 1;
  double steps_touching_walls = 0;
};

}  // namespace

GZ_REGISTER_MODEL_PLUGIN(Lockstep)
